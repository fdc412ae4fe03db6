import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { Client } from '../../support/client.js';
import { scratchDaemon, scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { begin, complete, streamFile, until, upload, zipFile } from '../recordings/support.js';
import { probeConfig } from '../udf/support.js';

const DISABLED = { status: 'disabled' };
const REPLAY = { id: 'again', task: 't', recording: 'r', 'recording-time': true };
const HOT = `alert().id('hot').crit(lambda: "v" > 5)`;

const replay = (server: Client, more = {}) => complete(server, 'replays', { ...REPLAY, ...more });
const valuesOf = ({ body }: { body: string }) => JSON.parse(body).series[0].values;
const topicsOf = async (server: Client) =>
  (await server.get('alerts/topics')).topics.map(({ id }: { id: string }) => id);
const clusterAt = (url: string) =>
  `[[influxdb]]\nname = "i"\nurls = ["${url}"]\ndisable-subscriptions = true`;

async function serverWith(lines: string[], config = '') {
  const server = await TestServer.start(config);
  await upload(server, 'r', 'stream', streamFile(lines));
  return server;
}

function batchLine(tmax: number, points: [time: number, host: string][]) {
  const at = (seconds: number) => new Date(seconds * 1000).toISOString();
  const listed = points.map(([time, host]) => ({ time: at(time), tags: { host }, fields: { v: 1 } }));
  return `${JSON.stringify({ name: 'm', tmax: at(tmax), points: listed })}\n`;
}

test('a fast replay follows the times of the data, so deadman sees a gap', async () => {
  const server = await serverWith(['m v=1 1', 'm v=1 35', 'm v=1 41']);
  await server.define(
    't',
    `stream|from()|deadman(0.0, 10s).id('quiet').message('{{ .Level }}').stateChangesOnly()`,
    DISABLED,
  );
  expect(await replay(server)).toMatchObject({
    status: 'finished',
    'alerts-total': 2,
    alerts: [
      { time: '1970-01-01T00:00:20Z', id: 'quiet', level: 'CRITICAL', message: 'CRITICAL' },
      { time: '1970-01-01T00:00:40Z', id: 'quiet', level: 'OK', message: 'OK' },
    ],
    stats: { 'node-stats': { from1: { collected: 3 } } },
  });
});

test('lists only the first alerts, and keeps them over a restart', async () => {
  const server = await serverWith(Array.from({ length: 1500 }, (_, index) => `m v=9 ${index + 1}`));
  await server.define('t', `stream|from()|${HOT}`, DISABLED);
  const done = await replay(server);
  expect([done.alerts.length, done['alerts-total']]).toEqual([1000, 1500]);
  await server.restart();
  expect(await server.get('replays/again')).toEqual(done);
});

test('reads files with CRLF, no last line feed, several databases and line feeds in strings', async () => {
  const sink = await scratchSink();
  const server = await TestServer.start();
  const text = 'db\r\nautogen\r\nm v=1 1\r\nother\nautogen\nm v=2 2\ndb\nautogen\nm,k="x v="a\\"\nb" 3';
  await upload(server, 'r', 'stream', gzipSync(text));
  await server.define('t', `stream|from()|httpPost('${sink.url}')`, DISABLED);
  await replay(server);
  expect(sink.received.map((post) => valuesOf(post)[0][1])).toEqual([1, 'a"\nb']);
});

test("starts from OK and leaves the live task's alerts, inhibitions and input alone", async () => {
  const sink = await scratchSink();
  const server = await serverWith(['m v=9 1', 'm v=1 2']);
  const loop = `kapacitorLoopback().database('looped').retentionPolicy('autogen')`;
  await server.define(
    't',
    `stream|from()|${HOT}.category('c').stateChangesOnly().post('${sink.url}')|${loop}`,
  );
  await server.define('reader', 'stream|from()', { dbrps: [{ db: 'looped', rp: 'autogen' }] });
  await server.define('inhibitor', `stream|from().measurement('down')|${HOT}.inhibit('c')`);
  await server.write('m v=9 100', 'down v=9 100');
  await replay(server);
  await replay(server, { id: 'twice' });
  const told = (await sink.waitFor(5)).map(({ body }) => JSON.parse(body));
  expect(told.map(({ previousLevel, level }) => `${previousLevel}>${level}`).sort()).toEqual([
    ...['CRITICAL>OK', 'CRITICAL>OK'],
    ...['OK>CRITICAL', 'OK>CRITICAL', 'OK>CRITICAL'],
  ]);
  expect((await server.get('alerts/topics')).topics).toMatchObject([
    { id: 'main:t:alert2', level: 'CRITICAL', collected: 1 },
  ]);
  expect((await server.nodeStats('reader', 'from1')).collected).toBe(1);
});

test("neither reads nor replaces the snapshot of the live task's agent", async () => {
  const sink = await scratchSink();
  const server = await serverWith(['m v=1 1'], probeConfig());
  await server.define('t', `stream|from()@probe().count()|httpPost('${sink.url}')`);
  await server.write('m v=1 1', 'm v=1 2');
  await server.restart(probeConfig());
  await replay(server);
  await replay(server, { id: 'twice' });
  await server.write('m v=1 3');
  expect((await sink.waitFor(5)).map((post) => valuesOf(post)[0][1])).toEqual([1, 2, 1, 1, 3]);
});

test('a fast replay waits for an agent that hangs, until its timeout', async () => {
  const lines = Array.from({ length: 3000 }, (_, second) => `m v=1 ${second + 2}`);
  const server = await serverWith(['hang v=1 1', ...lines], probeConfig());
  await server.define('t', 'stream|from()@probe()', DISABLED);
  await begin(server, 'replays', REPLAY);
  const fed = async () => (await server.get('tasks/t?replay-id=again')).stats['node-stats'].from1.collected;
  await until(async () => expect(await fed()).toBeGreaterThan(0));
  // Each request gives the replay turns in which it could go on.
  for (let request = 0; request < 30; request++) expect(await fed()).toBeLessThan(lines.length);
  server.clock.advance(3600 * SECOND);
  expect(await until(() => server.get('replays/again'))).toMatchObject({
    status: 'finished',
    stats: { 'node-stats': { probe2: { collected: 3001, errors: 1 } } },
  });
});

test('a fast replay does not wait for an agent that has died', async () => {
  const server = await serverWith(['exit v=1 1'], probeConfig());
  await server.define('t', 'stream|from()@probe()', DISABLED);
  expect(await replay(server)).toMatchObject({ stats: { 'node-stats': { probe2: { errors: 1 } } } });
});

test('a dry run runs the task, but sends nothing out', async () => {
  const sink = await scratchSink();
  const swarm = `[[swarm]]\nid = "s"\nenabled = true\nservers = ["${sink.url}"]`;
  const server = await serverWith(['m v=9 1'], `${clusterAt(sink.url)}\n${swarm}`);
  const script = `var data = stream|from()
    data|httpPost('${sink.url}').codeField('code')|${HOT}.message('{{ index .Fields "code" }}').topic('ops').post('${sink.url}')
    data|httpPost('${sink.url}')|influxDBOut().database('out').create()
    data|swarmAutoscale().cluster('s').serviceName('web').replicas(lambda: 3)`;
  await server.define('t', script, DISABLED);
  expect(await replay(server, { 'dry-run': true })).toMatchObject({
    alerts: [{ level: 'CRITICAL', message: '200' }],
    stats: {
      'node-stats': { influxdb_out5: { points_written: 1 }, swarm_autoscale6: { increase_events: 1 } },
    },
  });
  expect(await topicsOf(server)).toEqual([]);
  await server.stop();
  expect(sink.received).toEqual([]);
});

test('a fast replay waits for a slow receiver, and is finished only once all is written', async () => {
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const sink = await scratchSink((_, response) => released.then(() => response.writeHead(204).end()));
  const lines = Array.from({ length: 5050 }, (_, index) => `m v=1 ${index + 1}`);
  const server = await serverWith(lines, clusterAt(sink.url));
  await server.define(
    't',
    `stream|from()|influxDBOut().database('out').buffer(100).flushInterval(1d)`,
    DISABLED,
  );
  await begin(server, 'replays', REPLAY);
  await sink.waitFor(1);
  const collected = async () =>
    (await server.get('tasks/t?replay-id=again')).stats['node-stats'].from1.collected;
  const held = await collected();
  expect(held).toBeLessThan(lines.length);
  expect(await collected()).toBe(held);
  release();
  const { stats } = await until(() => server.get('replays/again'));
  expect(stats['node-stats'].influxdb_out2).toMatchObject({ points_written: lines.length, errors: 0 });
});

test('reads a point that spans many chunks of the file', async () => {
  const server = await serverWith([`m s="${'x'.repeat(300_000)}" 1`, 'm s="y" 2']);
  await server.define(
    't',
    `stream|from()|alert().crit(lambda: TRUE).message('{{ len (index .Fields "s") }}').details('')`,
    DISABLED,
  );
  expect((await replay(server)).alerts).toMatchObject([{ message: '300000' }, { message: '1' }]);
});

test("a file's entries count from the last query, and an offset does not delay a query's batches", async () => {
  const server = await TestServer.start();
  const past = batchLine(10, [[9, 'past']]) + batchLine(20, [[19, 'past']]);
  const present = batchLine(3610, [[3609, 'present']]) + batchLine(3620, [[3619, 'present']]);
  await upload(server, 'r', 'batch', await zipFile({ 0: past, 1: present }));
  const chain = (id: string, offset: string) =>
    `batch|query('SELECT v FROM m').offset(${offset})|alert().id('${id}').crit(lambda: TRUE)`;
  await server.define('t', `${chain('first', '0s')}\n${chain('second', '1h')}`, DISABLED);
  expect((await replay(server)).alerts).toMatchObject([
    { id: 'first', time: '1970-01-01T01:00:09Z' },
    { id: 'second', time: '1970-01-01T00:00:09Z' },
    { id: 'first', time: '1970-01-01T01:00:19Z' },
    { id: 'second', time: '1970-01-01T00:00:19Z' },
  ]);
});

test('the real clock keeps the gaps; meanwhile the copy and its topic show, until it is deleted', async () => {
  const sink = await scratchSink();
  const server = await serverWith(['m v=9 1', 'm v=9 11', 'm v=9 1000']);
  await server.define('t', `stream|from()|${HOT}.post('${sink.url}')`, DISABLED);
  await server.define('other', 'stream|from()');
  await begin(server, 'replays', { ...REPLAY, clock: 'real', 'recording-time': false });
  const collected = async () =>
    (await server.get('tasks/t?replay-id=again')).stats['node-stats'].from1.collected;
  await sink.waitFor(1);
  server.clock.advance(9 * SECOND);
  expect(await collected()).toBe(1);
  server.clock.advance(SECOND);
  const times = (await sink.waitFor(2)).map(({ body }) => JSON.parse(body).time);
  expect(times).toEqual(['2023-11-14T22:13:20Z', '2023-11-14T22:13:30Z']);
  expect(await topicsOf(server)).toEqual(['again:t:alert2']);
  expect((await server.call('GET', 'tasks/other?replay-id=again')).status).toBe(400);
  expect((await server.call('DELETE', 'replays/again')).status).toBe(204);
  expect(await topicsOf(server)).toEqual([]);
  expect((await server.call('GET', 'tasks/t?replay-id=again')).status).toBe(400);
});

test('the API answers during a gap of a billion timers, and a shutdown fails the replay', async () => {
  const server = await serverWith(['m v=1 1', 'm v=1 1000000000']);
  await server.define('t', 'stream|from()|stats(1s)', DISABLED);
  await begin(server, 'replays', REPLAY);
  await until(async () =>
    expect((await server.get('tasks/t?replay-id=again')).stats['node-stats'].from1.collected).toBe(1),
  );
  await server.restart();
  expect(await server.get('replays/again')).toMatchObject({
    status: 'failed',
    error: 'the server stopped before the end',
  });
});

test('a crash fails what was running, and its topics go', async () => {
  const daemon = await scratchDaemon();
  const server = new Client(daemon.url);
  await upload(server, 'r', 'stream', streamFile(['m v=9 1', 'm v=9 1000']));
  await server.define('t', `stream|from()|${HOT}.log('${daemon.folder}/alerts.log')`, DISABLED);
  await begin(server, 'replays', { ...REPLAY, clock: 'real' });
  await until(() => server.get('alerts/topics/again:t:alert2/events/hot'));
  await begin(server, 'recordings/stream', { id: 'live', stop: '2200-01-01T00:00:00Z' });
  await daemon.restart('SIGKILL');
  expect([await server.get('replays/again'), await server.get('recordings/live')]).toMatchObject([
    { status: 'failed' },
    { status: 'failed' },
  ]);
  expect(await topicsOf(server)).toEqual([]);
});

test("a batch's own time moves with its points, and groupBy sends its last batches", async () => {
  const sink = await scratchSink();
  const server = await TestServer.start();
  await upload(
    server,
    'r',
    'batch',
    await zipFile({
      0:
        batchLine(10, [[3, 'a']]) +
        batchLine(20, [
          [11, 'b'],
          [12, 'b'],
        ]),
    }),
  );
  await server.define(
    't',
    `batch|query('SELECT v FROM m')|groupBy('host')|count('v')|httpPost('${sink.url}')`,
    DISABLED,
  );
  await replay(server, { 'recording-time': false });
  expect(sink.received.flatMap(valuesOf)).toEqual([
    ['2023-11-14T22:13:27Z', 1],
    ['2023-11-14T22:13:37Z', 2],
  ]);
});

test("a query without a database reads the task's", async () => {
  const series = [{ name: 'm', columns: ['time', 'v'], values: [['2020-01-01T00:00:00Z', 9]] }];
  const influx = await scratchSink((_, response) => response.end(JSON.stringify({ results: [{ series }] })));
  const server = await TestServer.start(clusterAt(influx.url));
  await server.define('t', `stream|from()|${HOT}`, DISABLED);
  expect(
    (await complete(server, 'replays/query', { task: 't', query: 'SELECT v FROM m' }))['alerts-total'],
  ).toBe(1);
  expect(influx.received[0]?.query.get('q')).toBe('SELECT v FROM "db"."autogen"."m"');
});

test('says why a replay cannot run', async () => {
  const server = await serverWith([]);
  await upload(server, 'two', 'batch', await zipFile({ 0: '', 1: '' }));
  await server.define('t', `batch|query('SELECT v FROM other.rp.m').every(1m)`, DISABLED);
  const refusal = async (body: object, path = 'replays/') => {
    const answer = await server.call('POST', path, { ...REPLAY, ...body });
    return `${answer.status} ${answer.body.error}`;
  };
  expect(await refusal({})).toBe('400 t is a batch task, but r is a stream recording');
  expect(await refusal({ recording: 'two', id: 'main' })).toContain('400 a replay cannot be called main');
  expect(await refusal({}, 'replays/batch')).toBe('400 start: is required');
  expect(await refusal({ start: '0001-01-01T00:00:00Z' }, 'replays/batch')).toBe('400 start: is required');
  expect((await replay(server, { recording: 'two' })).error).toBe(
    'the number of queries is 1 in the task, but 2 in the data',
  );
  expect(await refusal({ recording: 'two' })).toBe('400 there is already a replay again');
  const denied = await complete(server, 'replays/batch', { task: 't', start: '2020-01-01T00:00:00Z' });
  expect(denied).toMatchObject({
    status: 'failed',
    error: expect.stringContaining("but the task's dbrps are"),
  });
});
