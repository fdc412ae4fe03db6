// The two workflows of Kapacitor's first guide, in its spelling of the commands and scripts.
import { afterEach, beforeEach, expect, type TestContext, test, vi } from 'vitest';
import { MINUTE } from '../../../pipeline/model/duration.js';
import { eventually, scratchInflux } from '../../server/influx/support.js';
import { scratchSink } from '../../support/scratch.js';
import { TestServer } from '../../support/server.js';
import { startShell } from './shell.js';

/** Where the test server's clock starts. */
const NOW = 1_700_000_000;

beforeEach(() => void vi.spyOn(Date, 'now').mockReturnValue(NOW * 1000));
afterEach(() => void vi.restoreAllMocks());

/** A server to try a task on and one to push it to, with one InfluxDB that holds the lines. */
async function setUp(context: TestContext, lines: string[]) {
  const [influx, sink] = await Promise.all([scratchInflux(context), scratchSink()]);
  await influx.write(lines.map((line) => `${line}000000000`).join('\n'));
  const toml = `[[influxdb]]\nurls = ["${influx.url}"]\ndisable-subscriptions = true`;
  const [{ server, shell }, remote] = await Promise.all([startShell(toml), TestServer.start(toml)]);
  const replayed = async (id: string, name: string) =>
    (await shell.json(`replay -id ${id.trim()} -name ${name}`)).alerts.map(({ level }) => level);
  return { server, shell, remote, sink, replayed };
}

test('the stream workflow: record, define, replay, edit, enable and push', async (context) => {
  const samples = (start: number) =>
    [0, 4, 8, 12].map((second) => `cpu_idle,cpu=cpu-total value=20 ${start + second}`);
  const { server, shell, remote, sink, replayed } = await setUp(context, samples(NOW - 60));
  const range = `time > ${NOW - 100}s and time < ${NOW}s`;
  const past = await shell.ok(
    'record query -type stream -query',
    `select value from db.autogen.cpu_idle where ${range} group by *`,
  );
  const recording = shell.ok('record stream -duration 60s');
  await eventually(async () => expect((await server.get('recordings')).recordings).toHaveLength(2));
  await server.write(...samples(NOW));
  server.clock.advance(MINUTE);
  const live = await recording;

  const define = (limit: number) => {
    const script = `stream.from("cpu_idle").where("cpu = 'cpu-total'").window().period(10s).every(10s)
      .mapReduce(influxql.mean("value")).alert().crit("value < ${limit}").post("${sink.url}")`;
    return shell.ok(`define -type stream -name idle -tick ${shell.file('idle.tick', script)}`);
  };
  await define(10);
  expect(await replayed(past, 'idle')).toEqual([]);
  await define(30);
  expect([await replayed(past, 'idle'), await replayed(live, 'idle')]).toEqual([['CRITICAL'], ['CRITICAL']]);

  await shell.ok('enable idle');
  await shell.ok(`push -remote ${remote.url} idle`);
  for (const each of [server, remote]) await each.write(...samples(NOW + 60));
  expect((await sink.waitFor(4)).map(({ body }) => JSON.parse(body).level)).toEqual(
    Array(4).fill('CRITICAL'),
  );
});

test('the batch workflow: define, record, replay, edit, enable and push', async (context) => {
  const lines = [NOW - 60, NOW + 60].map((time) => `cpu_idle,role=logs,dc=east value=20 ${time}`);
  const { server, shell, remote, sink, replayed } = await setUp(context, lines);
  const define = (command: string, limit: number) => {
    const script = `batch.query("select max(value) from db.autogen.cpu_idle where role = 'logs'")
      .period(15m).groupBy(time(1h), "dc").alert().crit("value < ${limit}").post("${sink.url}")`;
    return shell.ok(`${command} -type batch -name logs -tick ${shell.file('logs.tick', script)}`);
  };
  await define('define', 10);
  const recording = await shell.ok('record batch logs');
  expect(await replayed(recording, 'logs')).toEqual([]);
  await define('define batch', 30);
  expect(await replayed(recording, 'logs')).toEqual(['CRITICAL']);

  await shell.ok('enable logs');
  await shell.ok(`push -remote ${remote.url} logs`);
  for (const { clock } of [server, remote]) clock.advance(15 * MINUTE);
  const messages = (await sink.waitFor(3)).map(({ body }) => JSON.parse(body).message);
  expect(messages).toEqual(Array(3).fill('cpu_idle:dc=east is CRITICAL'));
});
