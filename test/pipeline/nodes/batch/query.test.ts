import { describe, expect, test } from 'vitest';
import { createCatalog } from '../../../../pipeline/catalog.js';
import { formatDot } from '../../../../pipeline/graph/dot.js';
import { Batch } from '../../../../pipeline/model/batch.js';
import { Series } from '../../../../pipeline/model/series.js';
import { Time } from '../../../../pipeline/model/time.js';
import { queriesOf } from '../../../../pipeline/nodes/batch/query.js';
import type { InfluxReader, InfluxSeries } from '../../../../pipeline/nodes/outputs/influx-service.js';
import { Engine } from '../../../../pipeline/run/engine.js';
import { VirtualClock } from '../../../../pipeline/virtual-clock.js';
import { testCases, testRefusals } from '../../../support/node-cases.js';
import { compile, Rig } from '../../../support/rig.js';

const QUERY = `batch|query('SELECT max(v) FROM m').period(10s)`;
const EVERY_10S = `${QUERY}.every(10s)`;

const answering = (query: InfluxReader['query']) => ({
  services: { influx: { reader: () => ({ query }), open: () => expect.unreachable() } },
});
const answer = (...parts: InfluxSeries[]) =>
  answering(async function* () {
    yield* parts;
  });
const at = (seconds: number) => new Time(seconds, 0).toString();
const columns = ['time', 'v', 's'];

testCases({
  'offset moves the range, and a restart keeps the rhythm': {
    script: `${EVERY_10S}.offset(3s)`,
    input: ['wait 4s', 'wait 6s', 'wait 9s', 'wait 1s'],
    output: ['batch m 7', '  m max=25 -3', 'batch m 17', '  m max=25 7'],
  },
  'the parts of a series make one batch, without nulls': {
    script: EVERY_10S,
    ...answer(
      {
        name: 'm',
        tags: [['h', '']],
        columns,
        values: [
          [at(1), 1, null],
          [at(2), null, null],
        ],
      },
      { name: 'm', tags: [['h', '']], columns, values: [[at(3), null, 'x']] },
      { name: 'm', tags: [['h', 'b']], columns, values: [[at(4), 2, true]] },
    ),
    input: ['wait 10s'],
    output: ['batch m,h= 10', '  m,h= v=1 1', '  m,h= s="x" 3', 'batch m,h=b 10', '  m,h=b s=true,v=2 4'],
  },
  'grouped by time, a batch has the time of its latest point, or else the end of the range': {
    script: `${EVERY_10S}.groupBy(5s)`,
    ...answer(
      {
        name: 'm',
        tags: [],
        columns,
        values: [
          [at(5), 1, null],
          [at(0), 2, null],
        ],
      },
      { name: 'n', tags: [], columns, values: [[at(0), null, null]] },
    ),
    input: ['wait 10s'],
    output: ['batch m 5', '  m v=1 5', '  m v=2 0', 'batch n 10'],
  },
});

testRefusals([
  [`${EVERY_10S}.groupBy(1s, time(2s))`, 'at most one time()'],
  [`${EVERY_10S}.fill('zero')`, "'linear'"],
  [`${EVERY_10S}|query('SELECT v FROM m')`, 'can only follow batch'],
]);

describe('schedules', () => {
  const ticks = (schedule: string, start: Date, count = 3) => {
    const found: number[] = [];
    const from = Time.fromMillis(start.getTime());
    for (const tick of queriesOf(compile(QUERY + schedule))[0]?.ticks(from, from.plus(10n ** 18n)) ?? []) {
      if (found.push(tick.toMillis()) === count) break;
    }
    return found;
  };

  test.each([
    ['.every(7s)', [10_500, 17_500, 24_500]],
    ['.every(10s).align()', [10_000, 20_000, 30_000]],
    ['.every(1w).align()', [4, 11, 18].map((day) => day * 86_400_000)],
    [`.cron('5/20 * * * * * *')`, [5000, 25_000, 45_000]],
  ])('%s', (schedule, expected) => expect(ticks(schedule, new Date(3500))).toEqual(expected));

  test.each([
    ['30 */6 * * *', ['2024-01-01T00:30', '2024-01-01T06:30']],
    ['0 0 1 1 * 2026', ['2026-01-01T00:00']],
    ['0 0 L feb ?', ['2024-02-29T00:00', '2025-02-28T00:00']],
    ['0 0 6W * *', ['2024-01-05T00:00', '2024-02-06T00:00']],
    ['0 0 * * FRI#2', ['2024-01-12T00:00', '2024-02-09T00:00']],
    ['0 0 * * 5L', ['2024-01-26T00:00', '2024-02-23T00:00']],
    ['0 0 3 * 2', ['2024-01-02T00:00', '2024-01-03T00:00']],
    ['@daily', ['2024-01-02T00:00', '2024-01-03T00:00']],
  ])('cron %s, in the local zone', (cron, expected) => {
    expect(ticks(`.cron('${cron}')`, new Date(2024, 0, 1), 2)).toEqual(expected.map(Date.parse));
  });

  test('ticks come after the start, up to and including the stop', () => {
    const [query] = queriesOf(compile(EVERY_10S));
    expect([...(query?.ticks(new Time(0, 0), new Time(20, 0)) ?? [])].map(String)).toEqual([at(10), at(20)]);
  });

  test.each([
    [QUERY, 'needs .every() or .cron()'],
    [`${EVERY_10S}.cron('@daily')`, 'not both'],
    [`${QUERY}.every(-1s)`, 'above 0s'],
    [`${QUERY}.cron('* * *')`, '5 to 7 fields'],
    [`${QUERY}.cron('61 * * * *')`, 'is not valid'],
    [`batch|query('SHOW USERS').every(1s)`, 'must be a SELECT'],
  ])('%s can be defined, but does not start', async (script, reason) => {
    const graph = compile(script);
    await expect(new Rig().start(graph)).rejects.toThrow(reason);
  });
});

describe('a slow query', () => {
  async function slowRig() {
    const runs: { statement: string; signal: AbortSignal; end: () => void }[] = [];
    const options = answering(async function* (statement, signal) {
      await new Promise<void>((end, fail) => {
        runs.push({ statement, signal, end });
        signal.addEventListener('abort', fail);
      });
      yield { name: 'm', tags: [], columns, values: [] };
    });
    return { rig: await Rig.start(EVERY_10S, options), runs };
  }
  const fault = (rig: Rig) => rig.task.errors('latestFault').get('query1')?.message;

  test('is reported, and only the latest tick waits for it', async () => {
    const { rig, runs } = await slowRig();
    await rig.play('wait 10s', 'wait 30s');
    expect(runs).toHaveLength(1);
    expect(fault(rig)).toBe(`the query for ${at(10)} is still running; the one for ${at(30)} is skipped`);
    runs[0]?.end();
    await rig.play('wait 0s');
    expect(runs.map(({ statement }) => statement.slice(-21, -1))).toEqual([at(10), at(40)]);
    expect(rig.task.save().pieces.map(({ value }) => value)).toMatchObject([
      { origin: [0, 0], lastDone: [10, 0] },
    ]);
  });

  test('is cancelled when it hangs', async () => {
    const { rig, runs } = await slowRig();
    await rig.play('wait 10s', 'wait 10m');
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    expect(fault(rig)).toContain('was cancelled');
  });

  test('is cancelled by a stop, which is no error', async () => {
    const { rig, runs } = await slowRig();
    await rig.play('wait 10s');
    await rig.task.stop();
    await rig.play('wait 1m');
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true]);
    expect([rig.output, fault(rig)]).toEqual([[], undefined]);
  });
});

test('a failed query is counted, and the next tick comes', async () => {
  const rig = await Rig.start(EVERY_10S, answer({ name: 'm', tags: [], columns, values: [['soon', 1, 1]] }));
  await rig.play('wait 10s', 'wait 10s');
  expect(rig.statistics('query1')).toMatchObject({ errors: 2, batches_queried: 0 });
});

test('statistics count batches, and the source is not drawn', async () => {
  const rig = await Rig.start(`${EVERY_10S}|httpOut('o')`);
  await rig.play('wait 10s', 'wait 10s');
  expect(rig.statistics('query1')).toMatchObject({
    collected: 2,
    emitted: 2,
    batches_queried: 2,
    points_queried: 2,
  });
  expect(formatDot('t', rig.task.graph, rig.task.statistics())).toContain('throughput="0.10 batches/s"');
  expect(formatDot('t', rig.task.graph)).toBe('digraph t {\nquery1 -> http_out2;\n}');
});

test("a replay's queries ask nothing, and send what they are fed", async () => {
  const clock = new VirtualClock();
  const engine = new Engine(createCatalog(), { clock, services: {}, log() {}, isReplay: true });
  const task = await engine.start('t', compile(`${EVERY_10S}\nbatch|query('whatever')`));
  const seen: unknown[] = [];
  for (const node of ['query1', 'query2']) task.observe(node, ({ series }) => seen.push([node, series.name]));
  const batch = Batch.of(new Series({ name: 'fed' }), Time.EPOCH, []);
  task.feed(1, batch);
  clock.advance(60e9);
  expect([task.queryCount, seen]).toEqual([2, [['query2', 'fed']]]);
  expect(() => task.feed(2, batch)).toThrow('no query 2');
});
