import { expect, test } from 'vitest';
import { MINUTE, SECOND } from '../../../pipeline/model/duration.js';
import { stateOf } from '../../support/restarts.js';
import { isRunning, load, probeConfig, until } from './support.js';

const COUNTING = 'stream@probe().count()';

test('after a crash an agent goes on where it was, and repeats nothing', async () => {
  const { start } = await load(probeConfig());
  const before = await start(COUNTING);
  before.write('m v=1 1');
  await before.task.caughtUp();
  before.clock.advance(MINUTE);
  before.write('m v=2 2');
  await before.task.caughtUp();
  before.write('m v=3 3');
  // The third point is on its way, and the fourth still waits.
  await Promise.resolve();
  before.write('m v=4 4');
  const state = stateOf(before.task);
  before.task.release();
  const after = await start(COUNTING, state);
  after.write('m v=5 5');
  await after.task.caughtUp();
  expect([...before.output, ...after.output]).toEqual([1, 2, 3, 4, 5].map((n) => `m n=${n}i,v=${n} ${n}`));
});

test.each([
  ['1m', 'm n=2i,v=2 2'],
  ['0s', 'm n=1i,v=2 2'],
])('a shutdown ends the agent cleanly, with snapshots every %s', async (interval, next) => {
  const { start, pids } = await load(`[task]\nsnapshot-interval = "${interval}"\n${probeConfig()}`);
  const before = await start(COUNTING);
  before.write('m v=1 1');
  await before.task.suspend();
  expect([before.output, before.statistics('probe1').errors]).toEqual([['m n=1i,v=1 1'], 0]);
  expect(pids().some(isRunning)).toBe(false);
  const after = await start(COUNTING, stateOf(before.task));
  after.write('m v=2 2');
  await after.task.stop();
  expect(after.output).toEqual([next]);
});

test('a shutdown kills a hung agent, and keeps its input', async () => {
  const { start, pids } = await load(probeConfig());
  const rig = await start(COUNTING);
  await rig.task.caughtUp();
  await rig.play('hang v=1 1');
  const suspended = rig.task.suspend();
  await rig.play('wait 0s');
  rig.clock.advance(5 * SECOND);
  await suspended;
  await until(() => expect(pids().some(isRunning)).toBe(false));
  expect(Buffer.from(stateOf(rig.task).pieces.at(-1).value.chunks[0], 'base64').includes('hang')).toBe(true);
});

test('much input brings an early snapshot, so the saved state stays small', async () => {
  const rig = await (await load(probeConfig())).start(COUNTING);
  for (let count = 0; count < 9; count++) rig.write(`m s="${'x'.repeat(2 ** 20)}" 1`);
  await rig.task.caughtUp();
  await until(() => expect(JSON.stringify(rig.task.save()).length).toBeLessThan(6 * 2 ** 20));
});
