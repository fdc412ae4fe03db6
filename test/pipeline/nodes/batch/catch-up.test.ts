import { expect, test } from 'vitest';
import { HOUR, SECOND } from '../../../../pipeline/model/duration.js';
import { Time } from '../../../../pipeline/model/time.js';
import { type InfluxService, InfluxUnavailable } from '../../../../pipeline/nodes/outputs/influx-service.js';
import { VirtualClock } from '../../../../pipeline/virtual-clock.js';
import { recovering, stateOf } from '../../../support/restarts.js';
import { compile, Rig } from '../../../support/rig.js';

const SCRIPT = `batch|query('SELECT max(v) FROM m').period(10s).every(10s)`;
const series = (name: string) => ({ name, tags: [], columns: ['time'], values: [] });
const fault = (rig: Rig) => rig.task.errors('latestFault').get('query1')?.message;
const batches = (...ticks: number[]) => ticks.map((tick) => `batch m ${tick}`);

function influxWith(most = 100) {
  const state = { failure: undefined as Error | undefined, asked: 0 };
  const influx: InfluxService = {
    catchUpRuns: () => most,
    open: () => expect.unreachable(),
    reader: () => ({
      async *query() {
        state.asked++;
        if (state.failure) throw state.failure;
        yield series('m');
      },
    }),
  };
  return { state, options: { services: { influx } } };
}

async function stateAfter(...steps: string[]) {
  const rig = await Rig.start(SCRIPT, influxWith().options);
  await rig.play(...steps);
  return stateOf(rig.task);
}

test('a recovery asks nothing, and the missed runs follow it in order', async () => {
  const { state, options } = influxWith();
  const { rig, goLive } = await recovering(SCRIPT, await stateAfter('wait 10s'), options);
  await rig.play('wait 25s');
  expect(state.asked).toBe(0);
  goLive(20 * SECOND);
  await rig.play('wait 0s', 'wait 5s');
  expect(rig.output).toEqual(batches(20, 30, 40, 50));
});

test('a task that never ran catches up from its start, on a plain restore too', async () => {
  const { options } = influxWith();
  const rig = new Rig(options, new VirtualClock(new Time(35, 0)));
  await rig.start(compile(SCRIPT), await stateAfter('wait 5s'));
  await rig.play('wait 0s');
  expect(rig.output).toEqual(batches(10, 20, 30));
});

test.each([
  [2, batches(35_999_990, 36_000_000)],
  [0, []],
])('only the latest %i runs are made up, and the rest is reported', async (most, expected) => {
  const { rig, goLive } = await recovering(SCRIPT, await stateAfter(), influxWith(most).options);
  goLive(10_000 * HOUR);
  await rig.play('wait 0s');
  expect(rig.output).toEqual(expected);
  expect(fault(rig)).toContain(
    `for ${new Time(10, 0)} to ${new Time(36_000_000 - 10 * most, 0)} are skipped`,
  );
});

test('missed runs wait for InfluxDB, and live ticks wait behind them', async () => {
  const { state, options } = influxWith(2);
  const { rig, goLive } = await recovering(SCRIPT, await stateAfter(), options);
  state.failure = new InfluxUnavailable('refused');
  goLive(20 * SECOND);
  await rig.play('wait 0s', 'wait 10s', 'wait 10s', 'wait 10s');
  expect(fault(rig)).toBe('the query failed: refused; trying again');
  state.failure = undefined;
  await rig.play('wait 2s', 'wait 8s');
  expect(rig.output).toEqual(batches(10, 20, 30, 40, 50, 60));
});

test.each([
  ['a refusal', new Error('no such database'), 'wait 0s'],
  ['ten minutes', new InfluxUnavailable('refused'), 'wait 10m'],
])('the tries end after %s', async (_, failure, wait) => {
  const { state, options } = influxWith();
  const { rig, goLive } = await recovering(SCRIPT, await stateAfter(), options);
  state.failure = failure;
  goLive(20 * SECOND);
  await rig.play('wait 0s', wait);
  state.failure = undefined;
  await rig.play('wait 10s');
  expect(rig.output).toHaveLength(1);
});

test('a sleep makes up each tick once', async () => {
  const rig = await Rig.start(SCRIPT, influxWith().options);
  rig.clock.jumpTo(new Time(30, 0));
  rig.task.skipDowntime(30 * SECOND);
  await rig.play('wait 0s', 'wait 10s');
  expect(rig.output).toEqual(batches(10, 20, 30, 40));
});

test('a run that was saved halfway sends only its other series', async () => {
  const answering = (names: string[], end: Promise<void>) => {
    async function* query() {
      yield* names.map(series);
      await end;
    }
    return { services: { influx: { reader: () => ({ query }), open: () => expect.unreachable() } } };
  };
  const first = await Rig.start(SCRIPT, answering(['b', 'c'], new Promise(() => {})));
  await first.play('wait 10s');
  await first.task.suspend();
  const options = answering(['a', 'b', 'c'], Promise.resolve());
  const { rig, goLive } = await recovering(SCRIPT, stateOf(first.task), options);
  goLive(10 * SECOND);
  await rig.play('wait 0s');
  expect([first.output, rig.output]).toEqual([['batch b 10'], ['batch a 10', 'batch c 10']]);
});
