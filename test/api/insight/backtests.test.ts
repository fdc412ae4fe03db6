import { request as httpRequest } from 'node:http';
import { expect, test, vi } from 'vitest';
import { SECOND } from '../../../pipeline/model/duration.js';
import { startShell } from '../../cli/kapacitor/shell.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';

const dbrps = [{ db: 'db', rp: 'autogen' }];
const above = (limit: number, more = '') =>
  `stream|from().groupBy('host')|alert().id('{{ .Tags.host }}').crit(lambda: "v" > ${limit}).stateChangesOnly()${more}`;
const brief = (events) => events.map(({ id, level, time }) => `${id}:${level}@${time.slice(17, 19)}`);

/** One write a second, from 22:13:21 on. */
async function writeHistory(server: TestServer, valuesByHost: Record<string, number[]>) {
  for (const index of Object.values(valuesByHost)[0].keys()) {
    server.clock.advance(SECOND);
    await server.write(
      ...Object.entries(valuesByHost).map(([host, values]) => `m,host=${host} v=${values[index]}`),
    );
  }
}

async function backtest(server: TestServer, request: object) {
  const { status, body, text } = await server.call('POST', 'backtests', { past: '1h', ...request });
  expect(status, text).toBe(200);
  return body;
}

test('it shows what an edit adds, removes and moves, and nothing leaves or changes', async () => {
  const [server, sink] = [await TestServer.start(), await scratchSink()];
  await writeHistory(server, { a: [0, 6, 9, 0], b: [0, 6, 0, 0], c: [0, 0, -1, 0] });
  const outputs = `.topic('t').post('${sink.url}')|httpPost('${sink.url}')`;
  await server.define('cpu', above(5, outputs));
  const answer = await backtest(server, {
    task: 'cpu',
    script: above(8, outputs).replace('> 8', '> 8 OR "v" < 0'),
  });
  expect(brief(answer.old.events)).toEqual(['a:CRITICAL@22', 'b:CRITICAL@22', 'b:OK@23', 'a:OK@24']);
  expect(brief(answer.changes.added)).toEqual(['c:CRITICAL@23', 'c:OK@24']);
  expect(brief(answer.changes.removed)).toEqual(['b:CRITICAL@22', 'b:OK@23']);
  expect(answer.changes.moved.map((pair) => brief([pair.old, pair.new]))).toEqual([
    ['a:CRITICAL@22', 'a:CRITICAL@23'],
  ]);
  expect(answer.changes.unchanged).toBe(1);
  expect(answer.covered).toEqual({ start: '2023-11-14T22:13:20Z', stop: '2023-11-14T22:13:24Z' });
  expect(answer.new.series.map(({ tags, alerted }) => `${tags.host} ${alerted}`)).toEqual([
    'a true',
    'c true',
    'b false',
  ]);
  expect(sink.received).toEqual([]);
  expect((await server.get('alerts/history')).history).toEqual([]);
  expect((await server.nodeStats('cpu', 'alert2')).collected).toBe(0);
});

test('it goes back only as far as asked, and timers run', async () => {
  const server = await TestServer.start();
  await writeHistory(server, { a: [9, 0, 0, 9] });
  const recent = await backtest(server, { script: above(5), dbrps, past: '1500ms' });
  expect(brief(recent.new.events)).toEqual(['a:CRITICAL@24']);
  expect(recent.old).toBeUndefined();
  server.clock.advance(20 * SECOND);
  const dead = await backtest(server, {
    script: 'stream|from()|deadman(0.0, 10s).stateChangesOnly()',
    dbrps,
  });
  expect(dead.new.levels.CRITICAL).toBe(1);
});

test('the plot is bounded, and keeps spikes and the groups that alert', async () => {
  const server = await TestServer.start();
  const spikes = new Map([
    [1234, 4],
    [4321, -7],
  ]);
  await server.write(
    ...Array.from({ length: 5000 }, (_, time) => `m,host=a v=${spikes.get(time) ?? 1} ${time}`),
  );
  await server.write(
    ...Array.from({ length: 300 }, (_, host) => `m,host=h${host} v=${host === 299 ? 9 : 0} 1`),
  );
  const { new: result } = await backtest(server, { script: above(5), dbrps });
  expect(result.series).toHaveLength(40);
  expect(result['series-left-out']).toBe(true);
  expect(result.series[0]).toMatchObject({ tags: { host: 'h299' }, field: 'v', points: [[1000, 9]] });
  const { points } = result.series[1];
  expect(points.length).toBeLessThanOrEqual(600);
  expect(points.filter(([, value]) => value !== 1)).toEqual([
    [1_234_000, 4],
    [4_321_000, -7],
  ]);
});

test('past 10,000 events, all are counted and only the listed are compared', async () => {
  const server = await TestServer.start();
  await server.write(...Array.from({ length: 10_010 }, (_, time) => `m v=1 ${time}`));
  const script = `stream|from()|alert().crit(lambda: "v" > 0).details('')`;
  await server.define('cpu', script, { status: 'disabled' });
  const { old, changes } = await backtest(server, { task: 'cpu', script });
  expect([old.total, old.events.length]).toEqual([10_010, 10_000]);
  expect(changes).toEqual({
    added: [],
    removed: [],
    moved: [],
    unchanged: 9999,
    until: '1970-01-01T02:46:39Z',
  });
});

test('a batch task asks InfluxDB; two run at once, and each ends when its client goes', async () => {
  let isHanging = false;
  const series = [{ name: 'm', columns: ['time', 'v'], values: [['2023-11-14T22:13:00Z', 9]] }];
  const influx = await scratchSink((_, response) => {
    if (!isHanging) response.end(JSON.stringify({ results: [{ series }] }));
  });
  const server = await TestServer.start(
    `[[influxdb]]\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  const script = `batch|query('SELECT v FROM "db"."autogen".m').period(1m).every(1m)|alert().crit(lambda: "v" > 5)`;
  const request = { script, dbrps, past: '3m' };
  const answer = await backtest(server, request);
  expect([answer.type, answer.new.levels.CRITICAL]).toEqual(['batch', 3]);

  isHanging = true;
  const asked = influx.received.length;
  const url = `${server.url}/kapacitor/v1/backtests`;
  const clients = [1, 2].map(() =>
    httpRequest(url, { method: 'POST' })
      .on('error', () => {})
      .end(JSON.stringify(request)),
  );
  await vi.waitFor(() => expect(influx.received).toHaveLength(asked + 2));
  expect((await server.call('POST', 'backtests', request)).status).toBe(503);
  for (const client of clients) client.destroy();
  isHanging = false;
  await vi.waitFor(() => backtest(server, request));
});

test('bad requests are refused with their cause', async () => {
  const server = await TestServer.start('[journal]\nenabled = false');
  const exec = { script: above(1, ".exec('true')"), dbrps, past: '1h' };
  for (const [request, status, cause, headers] of [
    [{ past: '1h' }, 400, 'a task, a script or both'],
    [{ task: 'none', past: '1h' }, 404, 'no task none'],
    [{ script: above(1), dbrps, past: 'soon' }, 400, 'duration'],
    [{ script: 'stream|form()', dbrps, past: '1h' }, 400, 'line 1'],
    [{ script: above(1), dbrps, past: '1h' }, 400, '[journal] is not enabled'],
    [exec, 403, 'another machine', { 'X-Forwarded-For': '192.0.2.1' }],
  ] as const) {
    const answer = await server.call('POST', 'backtests', request, headers);
    expect([answer.status, answer.body.error]).toEqual([status, expect.stringContaining(cause)]);
  }
});

test('without recoveries, events of different incidents do not count as moved', async () => {
  const server = await TestServer.start();
  await writeHistory(server, { a: [9, 0, -1, 0, 9] });
  await server.define('cpu', above(5, '.noRecoveries()'));
  const script = above(5, '.noRecoveries()').replace('> 5', '< 0');
  const { old, changes } = await backtest(server, { task: 'cpu', script });
  expect(brief(old.events)).toEqual(['a:CRITICAL@21', 'a:CRITICAL@25']);
  expect(brief(changes.removed)).toContain('a:CRITICAL@21');
});

test('the command prints a timeline, or what an edit changes', async () => {
  const { server, shell } = await startShell();
  await writeHistory(server, { a: [6, 9, 0] });
  const script = `var limit = 5\n${above(5).replace('> 5', '> limit')}`;
  await server.define('cpu', script);
  expect(await shell.ok('backtest -task cpu -past 6h')).toMatch(/22:13:21Z {2}CRITICAL.*2 events/s);
  expect(await shell.lines('backtest -task cpu -past 6h -tick', shell.file('new.tick', above(8)))).toEqual([
    'Change Time                 Level    ID Message',
    'moved  2023-11-14T22:13:22Z CRITICAL a  a is CRITICAL (was at 2023-11-14T22:13:21Z)',
    '',
    expect.stringContaining('adds 0 events, removes 0, moves 1 and leaves 1 in 3 points of the history from'),
  ]);
  const vars = shell.file('vars.json', '{"limit": {"type": "int", "value": 99}}');
  const lines = await shell.lines('backtest -task cpu -past 6h -json -vars', vars);
  expect(lines.map((line) => JSON.parse(line).change)).toEqual(['removed', 'removed']);
  expect((await shell.run('backtest -task cpu')).stderr).toContain('missing -input or -past');
});

test.each([
  [above(5), 'other', '0 points', 'no point in db.other'],
  [
    above(5).replace('from()', 'from().where(lambda: "v" < 0)'),
    'autogen',
    '2 points',
    'no point got past from()',
  ],
  [
    `batch|query('SELECT v FROM "db"."autogen".m').period(1m).every(30m)|log()`,
    'autogen',
    '0 points',
    'the queries gave no point',
  ],
])('the command warns when %s sees no data in %s', async (script, rp, points, warning) => {
  const influx = await scratchSink((_, response) => response.end('{"results": [{"statement_id": 0}]}'));
  const { server, shell } = await startShell(
    `[[influxdb]]\nurls = ["${influx.url}"]\ndisable-subscriptions = true`,
  );
  await writeHistory(server, { a: [6, 9] });
  await server.define('cpu', script, { dbrps: [{ db: 'db', rp }] });
  const { stdout, stderr } = await shell.run('backtest -task cpu -past 1h');
  expect(stdout).toContain(`No alert events in ${points} of the history`);
  expect(stderr).toContain(warning);
});
