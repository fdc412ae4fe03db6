// What users see of a cluster, through whichever member.
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { scratchSink } from '../support/scratch.js';
import { ownerIn, sharedNats, TestCluster, type TestMember, whenRunningOn } from './support.js';

const natsFor = sharedNats({ count: 1 });
const SHORT_LEASE = { config: 'lease = "2s"' };
const TOTAL = `stream|from().groupBy('host')|cumulativeSum('v').as('v')|httpOut('out')`;
const ALERT = `stream|from().groupBy('host')|alert().id('{{ index .Tags "host" }}').crit(lambda: "v" > 5).stateChangesOnly()`;

const start = async (context, count = 2, options?) =>
  TestCluster.start(await natsFor(context), count, options);
const totalOf = async (member: TestMember, task: string) =>
  (await member.get(`tasks/${task}/out`)).series?.[0].values[0][1];
const told = ({ received }) =>
  received.map(({ body }) => JSON.parse(body)).map(({ id, level }) => `${id}:${level}`);
const eventually = (read) => expect.poll(read, { timeout: 15_000 });

async function repeatUntil(end: Promise<unknown>, work: () => Promise<void>) {
  let isOver = false;
  const ended = end.finally(() => {
    isOver = true;
  });
  while (!isOver) await work();
  await ended;
}

test('each member shows the output, statistics, groups and findings of every task', async (context) => {
  const { members } = await start(context);
  const [a, b] = members;
  await a.define('x', TOTAL);
  await b.define('y', TOTAL);
  const status = await b.get('cluster');
  expect([ownerIn(status, 'x'), ownerIn(status, 'y')]).toEqual(['a', 'b']);
  await a.write('m,host=h v=9007199254740993i 1');
  await b.write('m,host=h v=2i 2', 'unread,host=g w=1 2');
  await b.call('POST', '/write?db=typo', 'm v=1');

  for (const member of members) {
    for (const task of ['x', 'y']) {
      expect((await member.call('GET', `tasks/${task}/out`)).text).toContain(',9007199254740995]');
      expect((await member.nodeStats(task, 'from1')).collected).toBe(3);
      expect((await member.get(`task-groups/${task}?pattern=*=h`)).groups).toMatchObject([{ id: 'host=h' }]);
      expect((await member.get(`doctor/${task}`)).findings).toMatchObject([{ rule: 'node-errors' }]);
      expect((await member.call('GET', `tasks/${task}/other`)).body.error).toContain("it has 'out'");
    }
    expect(await member.get('doctor')).toMatchObject({ points: 4, unread: [{ db: 'typo' }] });
    const { measurements } = await member.get('schema?db=db');
    expect(measurements).toMatchObject([
      { name: 'm', series: 1, fields: [{ name: 'v' }] },
      { name: 'unread' },
    ]);
    const { text } = await member.call('GET', '/metrics');
    expect(text).toContain('database="db",retention_policy="autogen",measurement="m"} 2');
    expect(text).toContain('farad_cluster_is_up{member="b"} 1');
  }
});

test('a peek and a forgotten group reach the owner, and the next owner forgets the group too', async (context) => {
  const { members } = await start(context, 2, SHORT_LEASE);
  const [a, b] = members;
  await a.define('first', TOTAL);
  await a.define('task', TOTAL);
  let second = 0;
  const peeking = a.get('task-nodes/task/from1/peek?limit=1&wait=20s');
  await repeatUntil(peeking, () => a.write(`m,host=h v=1 ${++second}`));
  expect((await peeking).messages).toMatchObject([{ points: [{ fields: { v: 1 } }] }]);
  expect((await a.call('DELETE', 'task-groups/task?group=host=h')).status).toBe(204);
  await a.write(`m,host=h v=7 ${++second}`);
  await b.daemon.process.stop('SIGKILL');
  expect((await a.get('tasks/task')).executing).toBe(false);
  expect((await whenRunningOn([a])).members[1]).toMatchObject({ name: 'b', status: 'lost' });
  expect(await totalOf(a, 'task')).toBe(7);
});

test('a member fetches only the writes that its tasks read', async (context) => {
  const { nats, members } = await start(context);
  const [a, b] = members;
  await a.define('x', TOTAL);
  await a.define('y', TOTAL, { dbrps: [{ db: 'other db.*', rp: '' }] });
  const body = Array.from(
    { length: 100_000 },
    (_, index) => `m,host=h,padding=${'x'.repeat(30)} v=1 ${index}`,
  ).join('\n');
  expect((await b.call('POST', '/write?db=other%20db.*', body)).status).toBe(204);
  await eventually(() => totalOf(a, 'y')).toBe(100_000);
  const { connections } = await (await fetch(`${nats.servers[0].monitor}/connz`)).json();
  const received = Object.fromEntries(
    connections.map(({ name, out_bytes }) => [name, out_bytes / body.length]),
  );
  expect(received.b).toBeGreaterThan(1);
  expect(received.a).toBeLessThan(0.1);
});

test('a body that is sent to two members counts once, unless it has no times; to one member twice, twice', async (context) => {
  const { members } = await start(context);
  const [a, b] = members;
  await a.define('task', TOTAL);
  for (const member of [a, b]) await member.write('m,host=h v=1 1');
  expect(await totalOf(a, 'task')).toBe(1);
  await a.write('m,host=h v=1 1');
  for (const member of [a, b]) await member.write('m,host=h v=10');
  const partial = await b.call('POST', '/write?db=db&rp=autogen', 'm,host=h v=100\nnonsense');
  expect([partial.status, partial.body.error]).toEqual([400, expect.stringContaining('partial write')]);
  expect(await totalOf(a, 'task')).toBe(122);
});

test('definitions, silences, open alerts and recordings outlive every member and its folder', async (context) => {
  const [cluster, sink] = await Promise.all([start(context, 1), scratchSink()]);
  const [a] = cluster.members;
  const template = { id: 'template', script: `${ALERT}.topic('t')` };
  await a.call('POST', 'templates', template);
  await a.define('task', '', { 'template-id': 'template' });
  await a.call('POST', 'alerts/topics/t/handlers', { id: 'pager', kind: 'post', options: { url: sink.url } });
  await a.call('POST', 'alerts/silences', { id: 'quiet', matchers: { id: 'muted' }, duration: '1h' });
  await a.call('POST', 'recordings/stream', { id: 'tape', task: 'task', stop: '2100-01-01T00:00:00Z' });
  await a.write('m,host=h v=9 1', 'm,host=h v=9 5000000000');
  await eventually(async () => (await a.get('recordings/tape')).status).toBe('finished');
  await sink.waitFor(1);
  await a.daemon.process.stop();
  await a.daemon.remove();

  const [b, c] = [await cluster.add('b'), await cluster.add('c')];
  expect((await c.get('templates')).templates).toMatchObject([{ id: 'template' }]);
  expect((await c.get('alerts/topics/t/events')).events).toMatchObject([
    { id: 'h', state: { level: 'CRITICAL' } },
  ]);
  const tape = await (await fetch(`${c.url}/kapacitor/v1/recordings/tape/data`)).arrayBuffer();
  expect(String(gunzipSync(tape))).toContain('m,host=h v=9 1000000000');
  await b.write('m,host=h v=8 2', 'm,host=muted v=9 2', 'm,host=h v=1 3');
  await eventually(() => told(sink)).toEqual(['h:CRITICAL', 'h:OK']);
  expect((await c.get('alerts/history?id=muted')).history).toMatchObject([{ outcome: 'silenced' }]);
});

test('a user and an override hold on every member as soon as they are made', async (context) => {
  const config = `[auth]\nenabled = true\nbcrypt-cost = 4\n[[httppost]]\nendpoint = "hook"\nurl = "http://127.0.0.1:1"`;
  const [cluster, sink] = await Promise.all([start(context, 1, { config }), scratchSink()]);
  const [a] = cluster.members;
  const b = await cluster.add('b', { config });
  const guarded = await cluster.add('c', {
    config: `${config}\n[http]\nauth-enabled = true\nbind-address = "127.0.0.1:$PORT"`,
  });
  const write = async (second: number) =>
    (await guarded.call('POST', '/write?db=db&rp=autogen&u=agent&p=secret', `m v=1 ${second}`)).status;
  for (const id of ['x', 'y', 'z']) await b.define(id, `stream|from()|httpPost().endpoint('hook')`);
  expect(await write(1)).toBe(401);
  expect((await guarded.call('GET', 'tasks')).status).toBe(401);
  await b.call('POST', 'users', { name: 'agent', password: 'secret', permissions: ['write_points'] });
  await b.call('POST', 'config/httppost/hook', { set: { url: sink.url } });
  expect(await write(2)).toBe(204);
  await sink.waitFor(3);
  await a.call('DELETE', 'users/agent');
  expect(await write(3)).toBe(401);
});

test('the leader knows where the caller of another member is', async (context) => {
  const { members } = await start(context);
  const task = {
    id: 'task',
    dbrps: [{ db: 'db', rp: 'rp' }],
    script: `stream|from()|alert().exec('/bin/true')`,
  };
  const remote = { 'X-Forwarded-For': '192.0.2.1' };
  for (const member of members) {
    expect((await member.call('POST', 'tasks', task, remote)).status).toBe(403);
    expect(
      (await member.call('POST', 'tasks', task, { ...remote, 'Farad-Voucher': 'local guess' })).status,
    ).toBe(403);
  }
  expect((await members[1].call('POST', 'tasks', task)).status).toBe(200);
});

test('events that a dead leader could not deliver go out from the next, in order', async (context) => {
  let isDown = true;
  const accepted = { received: [] };
  const sink = await scratchSink((request, response) => {
    if (!isDown) accepted.received.push(request);
    response.writeHead(isDown ? 503 : 200).end();
  });
  const { members } = await start(context, 2, SHORT_LEASE);
  const [a, b] = members;
  await b.define('task', `${ALERT}.post('${sink.url}')`);
  await b.write('m,host=h v=9 1', 'm,host=h v=1 2', 'm,host=h v=9 3');
  expect((await b.get('alerts/queues')).queues).toMatchObject([{ queued: 3 }]);
  await a.daemon.process.stop('SIGKILL');
  isDown = false;
  await eventually(() => told(accepted)).toEqual(['h:CRITICAL', 'h:OK', 'h:CRITICAL']);
});

test('a task that is reloaded under steady writes gives each point to one run, which knows the open alerts', async (context) => {
  const [{ members }, pager, posts] = await Promise.all([start(context), scratchSink(), scratchSink()]);
  const [a, b] = members;
  const script = (version: number) =>
    `// ${version}\nvar all = stream|from()\nall|httpPost('${posts.url}')\n${ALERT}.post('${pager.url}')`;
  await a.call('POST', 'templates', { id: 'template', script: script(0) });
  await a.define('task', '', { 'template-id': 'template' });
  let seconds = 0;
  for (let version = 1; version <= 4; version++) {
    const reloading = a.call('PATCH', 'templates/template', { script: script(version) });
    await repeatUntil(reloading, () => b.write(`m,host=h v=9 ${++seconds}`));
  }
  await b.write(`m,host=h v=1 ${++seconds}`);
  await eventually(() => told(pager)).toEqual(['h:CRITICAL', 'h:OK']);
  await posts.waitFor(seconds);
  const times = posts.received.map(({ body }) => Date.parse(JSON.parse(body).series[0].values[0][0]) / 1000);
  expect(times.sort((x, y) => x - y)).toEqual(Array.from({ length: seconds }, (_, index) => index + 1));
});

test('a backtest and a warm start read the journal of the whole cluster', async (context) => {
  const { members } = await start(context);
  const [a, b] = members;
  await a.write('m,host=h v=9 1');
  await b.write('m,host=h v=1 2');
  const backtest = await b.call('POST', 'backtests', {
    script: ALERT,
    dbrps: [{ db: 'db', rp: 'autogen' }],
    past: '1h',
  });
  expect(backtest.body.new.events.map(({ level }) => level)).toEqual(['CRITICAL', 'OK']);
  await b.define('task', TOTAL, { 'warm-start': '1h' });
  await b.write('m,host=h v=100 3');
  await eventually(() => totalOf(a, 'task')).toBe(110);
});

test('timers fire on the journal, and a replay after a crash does not raise their events again', async (context) => {
  const [{ members }, sink] = await Promise.all([start(context, 2, SHORT_LEASE), scratchSink()]);
  const [a, b] = members;
  await a.define('first', TOTAL);
  await a.define('task', `stream|from()|deadman(0.0, 300ms).id('silence').post('${sink.url}')`);
  await sink.waitFor(3);
  await b.daemon.process.stop('SIGKILL');
  await whenRunningOn([a]);
  await sink.waitFor(sink.received.length + 2);
  const times = sink.received.map(({ body }) => Date.parse(JSON.parse(body).time));
  expect(new Set(times.slice(1).map((time, index) => time - times[index]))).toEqual(new Set([300]));
});

test('a request that only reads is answered by the next leader if the first hangs', async (context) => {
  const [a, b] = (await start(context, 2, { config: 'lease = "2s"' })).members;
  await a.define('task', 'stream|from()');
  a.signal('SIGSTOP');
  expect(await b.get('tasks/task')).toMatchObject({ id: 'task' });
});

test('a task that its owner cannot run says why', async (context) => {
  const cluster = await start(context, 1, {
    config: '[[httppost]]\nendpoint = "hook"\nurl = "http://127.0.0.1:1"',
  });
  const [a] = cluster.members;
  await cluster.add('b', {});
  const define = (id: string) => a.define(id, `stream|from()|httpPost().endpoint('hook')`);
  const failed = { executing: false, error: expect.stringMatching(/member b cannot run it: .*hook/) };
  await define('x');
  expect(await define('y')).toMatchObject(failed);
  expect(await a.get('tasks/y')).toMatchObject(failed);
  expect((await a.get('cluster')).tasks).toMatchObject([{ status: 'running' }, { status: 'failed' }]);
  await a.patch('y', { status: 'disabled' });
  expect((await a.get('cluster')).tasks).toMatchObject([{ id: 'x' }]);
});
