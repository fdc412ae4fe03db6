import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { Writable } from 'node:stream';
import { connect as connectTls } from 'node:tls';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { Time } from '../../../pipeline/model/time.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { loadConfig } from '../../../server/config/load.js';
import { pathMapping } from '../../../server/inputs/graphite/templates.js';
import { Log } from '../../../server/log.js';
import { openServer } from '../../../server/server.js';
import { show } from '../../support/rig.js';
import { SAVED_AS } from '../../support/saved-as.js';
import { scratchFolder, scratchSink } from '../../support/scratch.js';
import { eventually, scratchCertificate } from '../influx/support.js';

const HOST = '127.0.0.1';

/** A server with one input, and a task that notes the points which come from it. */
async function startInput(section: string, keys = '', port = 0) {
  const toml = `data_dir = "${scratchFolder()}"\ndefault-retention-policy = "usual"
${section}\nenabled = true\nbind-address = "${HOST}:${port}"\ndatabase = "db"\n${keys}`;
  const logLines: string[] = [];
  const output = new Writable({
    write(line, _, done) {
      logLines.push(String(line));
      done();
    },
  });
  const server = await openServer(
    loadConfig(toml).config,
    new Log(output, 'error'),
    new VirtualClock(new Time(99, 0)),
  );
  onTestFinished(() => server.close());
  await server.inputs.start(0);
  const points: string[] = [];
  const task = await server.tasks.create({ script: 'dbrp "db"."usual"\nstream|from()', status: 'enabled' });
  task.running?.observe('from1', (point) => points.push(...show(point)));
  const statistic = () => server.inputs.statistics()[0];
  return {
    port: Number(statistic()?.tags.bind?.split(':')[1]),
    points,
    logLines,
    statistic,
    expectPoints: (expected: string[]) => eventually(() => expect(points).toEqual(expected)),
    expectCounts: (expected: object) => eventually(() => expect(statistic()?.values).toMatchObject(expected)),
  };
}

async function sendDatagrams(port: number, ...datagrams: (string | Buffer)[]) {
  const socket = createSocket('udp4');
  await Promise.all(
    datagrams.map((datagram) => new Promise((sent) => socket.send(datagram, port, HOST, sent))),
  );
  socket.close();
}

async function sendText(socket: Socket, ...pieces: string[]) {
  let answer = '';
  socket.on('data', (data) => {
    answer += data;
  });
  for (const piece of pieces) await new Promise((sent) => socket.write(piece, sent));
  await once(socket.end(), 'close');
  return answer;
}

test('UDP takes line protocol, and counts bad lines but logs few', async () => {
  const input = await startInput('[[udp]]');
  await sendDatagrams(input.port, 'm,h=a v=1i 1000000000\nbad', 'm v=2');
  await input.expectPoints(['m,h=a v=1i 1', 'm v=2 99']);
  await sendDatagrams(input.port, 'worse');
  await input.expectCounts({
    points_rx: 2,
    bytes_rx: 35,
    points_parse_fail: 2,
    read_fail: 0,
    points_tx: 2,
    tx_fail: 0,
  });
  expect(input.statistic()).toMatchObject({ name: 'udp', tags: { bind: `${HOST}:${input.port}` } });
  expect(input.logLines).toEqual([expect.stringContaining('unable to parse')]);
});

test('UDP drops and counts what its buffer cannot hold', async () => {
  const input = await startInput('[[udp]]', 'buffer = 1');
  await sendDatagrams(input.port, ...Array<string>(20).fill('m v=1'));
  await eventually(() => expect(input.points.length + (input.statistic()?.values.tx_fail ?? 0)).toBe(20));
  expect(input.points.length).toBeLessThan(20);
});

test('Graphite over TCP reads lines however they are cut, and skips bad ones', async () => {
  const input = await startInput(
    '[[graphite]]',
    'templates = ["srv.* .host.measurement.field*"]\nseparator = "_"\ntags = ["dc=x y"]',
  );
  const bad = ['a.b nan 1', 'a.b 0x10 1', 'a.b', 'a.b 1 1e30', `${'x'.repeat(100_000)} 1 1`];
  await sendText(
    connect(input.port, HOST),
    '\ufeffsrv.h1.cpu.load.short 1.',
    `5 10\r\n\n${bad.join('\n')}\na,b=c 2 -1\nlast 3 1.25`,
  );
  await input.expectPoints([
    'cpu,dc=x y,host=h1 load_short=1.5 10',
    'a,b=c,dc=x y value=2 99',
    'last,dc=x y value=3 1.25',
  ]);
  await input.expectCounts({ points_parse_fail: bad.length });
});

test('Graphite over TCP holds a fast sender up instead of dropping', async () => {
  const input = await startInput('[[graphite]]', 'batch-size = 500\nbatch-pending = 1');
  const lines = Array.from({ length: 20_000 }, (_, index) => `some.path ${index} 1\n`);
  await sendText(connect(input.port, HOST), lines.join(''));
  await input.expectCounts({ points_tx: lines.length, tx_fail: 0 });
  expect(input.points).toEqual(lines.map((_, index) => `some.path value=${index} 1`));
});

test('Graphite over UDP', async () => {
  const input = await startInput('[[graphite]]', 'protocol = "udp"');
  await sendDatagrams(input.port, 'a.b 1 5\na.c 2');
  await input.expectPoints(['a.b value=1 5', 'a.c value=2 99']);
});

test.each([
  ['a.b.c', 'c', [['rule', 'exact']]],
  ['a.x.c.d', 'c-d', [['dc', 'a-x']]],
  ['z.b.c', 'b', [['top', 'z']]],
  ['z.y', 'z', [['rest', 'y']]],
])('the most specific template maps %s', (path, name, tags) => {
  const templates = [
    'measurement.rest*',
    '*.b top.measurement',
    'a.b ..measurement rule=exact',
    'a.* dc.dc.measurement*',
  ];
  const { series } = pathMapping({ templates, tags: [], separator: '-' })(path);
  expect([series.name, series.tags.entries()]).toEqual([name, tags]);
});

test('collectd', async () => {
  const part = (type: number, hex: string) =>
    Buffer.from((type * 65_536 + 4 + hex.length / 2).toString(16).padStart(8, '0') + hex, 'hex');
  const text = (type: number, value: string) => part(type, Buffer.from(`${value}\0`).toString('hex'));
  const counterAndDerive = part(6, '000200020000000000000007ffffffffffffffff');
  const folder = scratchFolder();
  writeFileSync(`${folder}/types.db`, '# types\r\nif_octets\trx:DERIVE:0:U, tx:DERIVE:0:U\r\n');
  const input = await startInput('[collectd]', `typesdb = "${folder}"`);
  const packet = [
    ...[text(0, 'h1'), part(8, '00000002a0000000'), text(2, 'interface'), text(3, 'eth0')],
    ...[text(4, 'if_octets'), counterAndDerive],
    ...[part(1, '0000000000000014'), text(2, 'cpu'), text(3, ''), text(4, 'unlisted'), text(5, 'idle')],
    ...[counterAndDerive, part(6, '000101000000000000f87f'), part(6, '000101000000000000f83f')],
  ];
  await sendDatagrams(input.port, Buffer.concat(packet), Buffer.alloc(8), part(6, '0005'), part(0x210, '00'));
  await input.expectPoints([
    'interface_rx,host=h1,instance=eth0,type=if_octets value=7 10.5',
    'interface_tx,host=h1,instance=eth0,type=if_octets value=-1 10.5',
    'cpu_value,host=h1,type=unlisted,type_instance=idle value=1.5 20',
  ]);
  await input.expectCounts({ points_parse_fail: 4 });
});

test('OpenTSDB takes lines and JSON on one port', async () => {
  const input = await startInput('[opentsdb]', '[http]\nmax-body-size = 1000');
  const lines = 'version\nput sys.cpu 1700000000 4 host=a\nput m 1700000000250 5\nput m 1 x\nget\n';
  expect(await sendText(connect(input.port, HOST), lines)).toContain('Farad');
  await input.expectCounts({ points_tx: 2, points_parse_fail: 2 });
  const put = async (body: string | Buffer, headers = {}) =>
    (await fetch(`http://${HOST}:${input.port}/api/put?details`, { method: 'POST', body, headers })).status;
  const point = '{"metric":"j","timestamp":7,"value":"6","tags":{"__proto__":"p\\nx v=1"}}';
  expect(await put(gzipSync(point), { 'Content-Encoding': 'gzip' })).toBe(204);
  expect(await put('[{"metric":"k","timestamp":8,"value":1},{"metric":"k"}]')).toBe(400);
  expect([await put('{'), await put(' '.repeat(1001)), await put(point, { Origin: 'null' })]).toEqual([
    400, 413, 403,
  ]);
  expect(input.points).toEqual([
    'sys.cpu,host=a value=4 1700000000',
    'm value=5 1700000000.25',
    'j,__proto__=p\\nx v=1 value=6 7',
    'k value=1 8',
  ]);
});

test('OpenTSDB over TLS', async (context) => {
  const certificate = scratchCertificate(context);
  const input = await startInput('[opentsdb]', `tls-enabled = true\ncertificate = "${certificate}"`);
  const open = () => connectTls(input.port, HOST, { ca: readFileSync(certificate) });
  await sendText(open(), 'put m 5 1\n');
  const body = '{"metric":"j","timestamp":7,"value":6}';
  const socket = open();
  socket.write(`POST /api/put HTTP/1.1\r\nHost: x\r\nContent-Length: ${body.length}\r\n\r\n${body}`);
  expect(String(await once(socket, 'data'))).toContain('204');
  await once(socket.end(), 'close');
  await input.expectPoints(['m value=1 5', 'j value=6 7']);
});

test('a port that is taken, or a missing typesdb, stops the start', async () => {
  const taken = Number(new URL((await scratchSink()).url).port);
  await expect(startInput('[opentsdb]', '', taken)).rejects.toThrow(`cannot listen on TCP ${HOST}:${taken}`);
  await expect(startInput('[collectd]', `typesdb = "${scratchFolder()}/none"`)).rejects.toThrow('typesdb');
});

test.each([
  ['[[udp]]\nenabled = true\ndatabase = "d"', 'udp[0].bind-address'],
  ['[[udp]]\nenabled = true\nbind-address = ":1"', 'udp[0].database'],
  ['[[graphite]]\nenabled = true\ntemplates = ["host.field"]', 'no part named measurement'],
  ['[[graphite]]\nenabled = true\ntags = ["dc"]', 'is not key=value'],
])('%s is refused', (toml, reason) => expect(() => loadConfig(toml)).toThrow(reason));

test('TCP and UDP may share an address', () => {
  expect(loadConfig('[[graphite]]\n[[graphite]]\nprotocol = "udp"').warnings).toEqual([]);
});

test.each(SAVED_AS)('UDP, Graphite and OpenTSDB read the same with %s', async (_, save) => {
  const points = ['aé€ value=1 5', 'b value=2 6'];
  const udp = await startInput('[[udp]]');
  await sendDatagrams(udp.port, save('aé€ value=1 5000000000\n'), save('b value=2 6000000000\n'));
  await udp.expectPoints(points);
  const graphiteUdp = await startInput('[[graphite]]', 'protocol = "udp"');
  await sendDatagrams(graphiteUdp.port, save('aé€\t1\t5\nb 2 6\n'));
  await graphiteUdp.expectPoints(points);
  for (const [section, text] of [
    ['[[graphite]]', 'aé€\t1\t5\nb 2 6\n'],
    ['[opentsdb]', 'put aé€ 5 1\nput b 6 2\n'],
  ]) {
    const input = await startInput(section, 'retention-policy = "usual"');
    connect(input.port, HOST).end(save(text));
    await input.expectPoints(points);
  }
});

test("OpenTSDB's HTTP has the limits of the API", async () => {
  const { port } = await startInput(
    '[opentsdb]',
    '[http]\nmax-body-size = 2000\n[limits]\nheader-timeout = "200ms"',
  );
  const post = async (body: string) => {
    const headers = { 'Content-Encoding': 'gzip' };
    const answer = await fetch(`http://${HOST}:${port}/api/put`, {
      method: 'POST',
      headers,
      body: gzipSync(body),
    });
    return `${answer.status} ${await answer.text()}`;
  };
  expect(await post(' '.repeat(2001))).toMatch(/^413.*max-body-size/);
  expect(await post('['.repeat(101))).toMatch(/^400.*max-nesting/);
  const stalled = connect(port, HOST);
  stalled.write('POST /api/put HTTP/1.1\r\n');
  expect((await stalled.toArray()).join('')).toMatch(/^HTTP.1.1 408/);
});
