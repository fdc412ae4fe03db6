// Setting a cluster up: its configuration, its security, and the move from a single server.
import { execFile, execFileSync } from 'node:child_process';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { expect, onTestFinished, test } from 'vitest';
import { loadConfig } from '../../server/config/load.js';
import { type Daemon, KAPACITORD } from '../../tools/daemon.js';
import { freePort, launch } from '../../tools/process.js';
import { Client } from '../support/client.js';
import { needProgram } from '../support/programs.js';
import { scratchDaemon, scratchFolder, scratchSink } from '../support/scratch.js';
import { newNamespace, scratchNats, sharedNats, TestCluster, TestMember, whenRunningOn } from './support.js';

const natsFor = sharedNats({ count: 1 });

function kapacitord(...args: string[]) {
  return new Promise<{ code: unknown; output: string }>((resolve) => {
    execFile(KAPACITORD[0], [KAPACITORD[1], ...args], (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

function configFile(toml: string) {
  const folder = scratchFolder();
  const basics = `data_dir = "${folder}/data"\n[http]\nbind-address = "127.0.0.1:0"\n`;
  writeFileSync(join(folder, 'kapacitor.conf'), basics + toml);
  return join(folder, 'kapacitor.conf');
}

async function expectRefusal(toml: string, cause: string) {
  const { code, output } = await kapacitord('-config', configFile(toml));
  expect([code, output.trim().split('\n')]).toEqual([1, [expect.stringContaining(cause)]]);
}

function selfSigned(context) {
  const pem = join(scratchFolder(), 'server.pem');
  const identity = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  const request = ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes'];
  execFileSync(needProgram('openssl', context), [...request, ...identity, '-keyout', pem, '-out', pem], {
    stdio: 'ignore',
  });
  return pem;
}

test.each([
  ['urls = []', 'cluster.urls: must list a NATS server'],
  ['urls = ["http://127.0.0.1:4222"]', 'cluster.urls: expected URLs such as'],
  ['urls = ["nats://me:secret@127.0.0.1"]', 'a login goes into username and password'],
  ['namespace = "a.b"', 'cluster.namespace: expected up to 64 letters'],
  ['replicas = 6', 'cluster.replicas: must be at most 5'],
  ['lease = "100ms"', 'cluster.lease: must be at least 1s'],
  ['advertise-address = ":9092"', 'needs a host'],
  ['username = "me"\ntoken = "t"', 'only one of'],
])('%s is refused', (toml, cause) => {
  expect(() => loadConfig(`[cluster]\n${toml}`, {})).toThrow(cause);
});

test('a member that cannot start says why in one line', async (context) => {
  const nats = await natsFor(context);
  const absent = `nats://127.0.0.1:${await freePort()}`;
  await expectRefusal(
    `[cluster]\nenabled = true\nurls = ["${absent}"]`,
    `cannot connect to NATS at ${absent}`,
  );
  const tooMany = nats.section(newNamespace()).replace('replicas = 1', 'replicas = 3');
  await expectRefusal(tooMany, '3 replicas need as many NATS servers');
  await expectRefusal(
    `${nats.section(newNamespace())}[journal]\nenabled = false`,
    'a cluster needs its journal',
  );
  const other = configFile('');
  await expectRefusal(nats.section('any', `credentials-file = "${other}"`), `${other} is no .creds file`);
  const cluster = await TestCluster.start(nats, 2);
  for (const name of 'ab')
    await expectRefusal(nats.section(cluster.namespace, `name = "${name}"`), `is called ${name} already`);
  await whenRunningOn(cluster.members);
});

test('a member says why it waits for JetStream', async (context) => {
  const nats = await scratchNats(context);
  const config = configFile(nats.section(newNamespace()).replace('replicas = 3', 'replicas = 5'));
  const member = await launch([...KAPACITORD, '-config', config], async () => true);
  onTestFinished(async () => void (await member.stop('SIGKILL')));
  await expect
    .poll(member.output, { timeout: 15_000 })
    .toMatch(/lvl=warn.*waiting for JetStream.*5 replicas need as many NATS servers/);
});

test("the leader warns of a member's wrong address and other lease, and holds it to its own", async (context) => {
  const cluster = await TestCluster.start(await natsFor(context), 1, {
    config: 'lease = "2s"\n[logging]\nlevel = "WARN"',
  });
  const [a] = cluster.members;
  const address = `127.0.0.1:${await freePort()}`;
  await cluster.add('b', { config: `lease = "10m"\nadvertise-address = "${address}"` });
  await expect.poll(a.daemon.process.output).toMatch(/cannot reach a member's API.* member=b/);
  expect(a.daemon.process.output()).toMatch(/another lease than the leader.* member=b/);
  // Losing a member that came later shows that a whole lease has passed.
  await (await cluster.add('c')).daemon.process.stop('SIGKILL');
  await expect.poll(a.daemon.process.output, { timeout: 10_000 }).toMatch(/a member is lost.* member=c/);
  expect(a.daemon.process.output()).not.toMatch(/a member is lost.* member=b/);
});

test('clusters in one NATS know nothing of each other', async (context) => {
  const nats = await natsFor(context);
  const clusters = await Promise.all([TestCluster.start(nats, 1), TestCluster.start(nats, 1)]);
  const [first, second] = clusters.map(({ members }) => members[0]);
  await first.define('task', `stream|from()|httpOut('out')`);
  await second.write('m v=1 1');
  expect((await second.get('tasks')).tasks).toEqual([]);
  expect((await first.nodeStats('task', 'from1')).collected).toBe(0);
});

test('NATS is reached with a login and a client certificate, and a leader over HTTPS', async (context) => {
  const pem = selfSigned(context);
  const security = `tls { cert_file: "${pem}", key_file: "${pem}", ca_file: "${pem}", verify: true }
    authorization { user: farad, password: sesame }`;
  const nats = await scratchNats(context, { count: 1, config: security });
  const tls = `ssl-ca = "${pem}"\nssl-cert = "${pem}"\nssl-key = "${pem}"\nusername = "farad"\n`;
  await expectRefusal(
    nats.section('secure', `${tls}password = "wrong"`),
    'Authorization Violation; check the login',
  );
  await expectRefusal(nats.section('secure', 'use-tls = true'), 'self-signed certificate');

  const ports = [await freePort(), await freePort()];
  const status = (port: number) =>
    new Promise<string>((resolve, reject) => {
      const url = `https://127.0.0.1:${port}/kapacitor/v1/cluster`;
      get(url, { ca: readFileSync(pem) }, (answer) => resolve(text(answer))).on('error', reject);
    });
  for (const port of ports) {
    const file = configFile(nats.section('secure', `${tls}password = "sesame"`));
    const https = `:${port}"\nhttps-enabled = true\nhttps-certificate = "${pem}"`;
    writeFileSync(file, readFileSync(file, 'utf8').replace(':0"', https));
    const member = await launch([...KAPACITORD, '-config', file], () =>
      status(port).then(Boolean, () => false),
    );
    context.onTestFinished(() => void member.stop('SIGKILL'));
  }
  expect(JSON.parse(await status(ports[1])).members).toHaveLength(2);
});

test('a write gets 503 while JetStream cannot have it, and all goes on once NATS is back', async (context) => {
  const nats = await scratchNats(context, { count: 1 });
  const { members } = await TestCluster.start(nats, 1, { config: '[logging]\nlevel = "INFO"' });
  const [a] = members;
  await a.define('task', `stream|from()|cumulativeSum('v').as('v')|httpOut('out')`);
  await a.write('m v=1 1');
  await nats.servers[0].kill();
  const refused = await a.call('POST', '/write?db=db&rp=autogen&precision=s', 'm v=2 2');
  expect([refused.status, refused.body.error]).toEqual([503, expect.stringContaining('send it again')]);
  const cutOff = { status: 503, body: { error: 'the member a has lost its connection to NATS' } };
  for (const path of ['ping', 'tasks']) expect(await a.call('GET', path)).toMatchObject(cutOff);
  await nats.servers[0].start();
  await expect.poll(async () => (await a.call('GET', 'ping')).status, { timeout: 10_000 }).toBe(204);
  await whenRunningOn(members);
  expect(a.daemon.process.output().match(/(lost the connection to|connected to) NATS/g)).toEqual([
    'lost the connection to NATS',
    'connected to NATS',
  ]);
  await a.write('m v=2 2');
  await expect
    .poll(async () => (await a.get('tasks/task/out')).series[0].values[0][1], { timeout: 10_000 })
    .toBe(3);
});

test('a member stops if NATS loses the end of the journal, and after a restart its tasks get the next write', async (context) => {
  const { nats, namespace, members } = await TestCluster.start(await natsFor(context), 1);
  const [a] = members;
  await a.define('task', `stream|from()|cumulativeSum('v').as('v')|httpOut('out')`);
  for (let second = 1; second <= 50; second++) await a.write(`m v=1 ${second}`);
  await a.daemon.restart();
  const connection = await connect({ servers: nats.servers[0].url });
  const { streams } = await jetstreamManager(connection);
  const { config } = await streams.info(`${namespace}_journal`);
  await streams.delete(config.name);
  await streams.add(config);
  await connection.close();

  await expect
    .poll(a.daemon.process.output, { timeout: 20_000 })
    .toContain('kapacitord: NATS has lost the end');
  await a.daemon.restart();
  await a.write('m v=100 51');
  await expect
    .poll(async () => (await a.get('tasks/task/out')).series[0].values[0][1], { timeout: 10_000 })
    .toBe(150);
});

test('a single server loads nothing of the cluster', async () => {
  const probe = join(scratchFolder(), 'probe.cjs');
  writeFileSync(probe, `process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));`);
  const daemon = await scratchDaemon({ command: [KAPACITORD[0], '-r', probe, KAPACITORD[1]] });
  await new Client(daemon.url).get('cluster');
  await daemon.process.stop();
  expect(daemon.process.output()).toContain('classic-level');
  expect(daemon.process.output()).not.toMatch(/nats|member/);
});

const move = (daemon: Daemon) =>
  kapacitord('move-to-cluster', '-config', join(daemon.folder, 'kapacitor.conf'));

test("one command moves a single server's definitions, state, backlog and recordings into a cluster", async (context) => {
  let isDown = true;
  const told: string[] = [];
  const sink = await scratchSink(({ body }, response) => {
    if (!isDown) told.push(JSON.parse(body).message);
    response.writeHead(isDown ? 503 : 200).end();
  });
  const [nats, daemon] = await Promise.all([natsFor(context), scratchDaemon()]);
  const single = new TestMember('a', daemon);
  const alert = `alert().crit(lambda: "v" > 5 AND "v" < 50).message('{{ .Level }} {{ index .Fields "v" }}').stateChangesOnly()`;
  await single.define('task', `stream|from()|cumulativeSum('v').as('v')|${alert}.post('${sink.url}')`);
  await single.call('POST', 'recordings/stream', { id: 'tape', task: 'task', stop: '2100-01-01T00:00:00Z' });
  await single.write('m v=6 1', 'm v=1 5000000000');
  await expect.poll(async () => (await single.get('recordings/tape')).status).toBe('finished');
  const { cluster_id } = await single.get('debug/vars');

  await daemon.process.stop('SIGKILL');
  const file = join(daemon.folder, 'kapacitor.conf');
  const alone = readFileSync(file);
  const cluster = new TestCluster(nats);
  const section = `\n${nats.section(cluster.namespace, 'name = "a"')}`;
  expect((await move(daemon)).output).toContain('needs enabled = true in [cluster]');
  appendFileSync(file, section);
  expect(await move(daemon)).toEqual({ code: 1, output: expect.stringContaining('was not stopped cleanly') });
  writeFileSync(file, alone);
  await daemon.startAgain();
  appendFileSync(file, section);
  expect((await move(daemon)).output).toContain('is another kapacitord using it?');
  await daemon.process.stop();
  expect(await move(daemon)).toEqual({
    code: 0,
    output: expect.stringMatching(/Tasks: 1\..* Recordings: 1\./),
  });
  expect((await move(daemon)).output).toContain('holds data already');

  isDown = false;
  const b = await cluster.add('b');
  expect((await move(daemon)).output).toContain('has members that are running');
  await b.write('m v=1 5000000001', 'm v=100 5000000002');
  await expect.poll(() => told, { timeout: 10_000 }).toEqual(['CRITICAL 6', 'OK 108']);
  expect(await b.get('debug/vars')).toMatchObject({ cluster_id });
  expect((await b.call('GET', 'recordings/tape/data')).status).toBe(200);
});

test("a cluster's backup is restored into a new namespace, where its tasks run", async (context) => {
  const nats = await natsFor(context);
  const [a] = (await TestCluster.start(nats, 1)).members;
  await a.define('task', `stream|from()|httpOut('out')`);
  const backup = join(scratchFolder(), 'backup');
  writeFileSync(backup, await (await fetch(`${a.url}/kapacitor/v1/storage/backup`)).text());

  const cluster = new TestCluster(nats);
  const file = configFile(nats.section(cluster.namespace));
  expect((await kapacitord('restore', '-config', file, '-file', backup)).output).toContain('move-to-cluster');
  expect((await kapacitord('move-to-cluster', '-config', file)).code).toBe(0);
  const b = await cluster.add('b');
  await whenRunningOn([b]);
  await b.write('m v=7 1');
  expect((await b.get('tasks/task/out')).series[0].values[0][1]).toBe(7);
});
