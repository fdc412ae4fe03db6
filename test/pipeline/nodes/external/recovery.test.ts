import { expect, test } from 'vitest';
import type { Clock } from '../../../../pipeline/clock.js';
import { SECOND } from '../../../../pipeline/model/duration.js';
import { VirtualClock } from '../../../../pipeline/virtual-clock.js';
import { recovering, stateOf } from '../../../support/restarts.js';
import { compile, Rig } from '../../../support/rig.js';

const scaling = (lambda: string) =>
  `stream|from()|swarmAutoscale().serviceName('web').replicas(lambda: ${lambda})`;
const TO_N = scaling('"n"');
const never = () => new Promise<void>(() => {});

function platform(answer = async () => {}, clock?: Clock) {
  const counts: number[] = [];
  const scaler = {
    clock,
    count: async () => 1,
    setCount(_: string, count: number) {
      counts.push(count);
      return answer();
    },
    close: (pending: Promise<void>) => pending,
  };
  return { counts, options: { services: { autoscale: { open: () => scaler } } } };
}

test('a recovery sends every decision on, but sets only the last count', async () => {
  const before = await Rig.start(TO_N);
  await before.play('m n=2i 1');
  const { counts, options } = platform();
  const { rig, goLive } = await recovering(TO_N, stateOf(before.task), options);
  await rig.play('m n=3i 2', 'm n=7i 3');
  expect([counts, rig.output]).toEqual([[], ['m new=3i,old=2i 2', 'm new=7i,old=3i 3']]);
  const interrupted = stateOf(rig.task);
  goLive();
  await rig.play('m n=4i 4');
  expect(counts).toEqual([7, 4]);

  const again = platform();
  await new Rig(again.options).start(compile(TO_N), interrupted);
  expect(again.counts).toEqual([7]);
});

test('a call under way and the points behind it are taken up again, each decided on once', async () => {
  const script = scaling('count() + 1');
  const wall = new VirtualClock();
  const before = await Rig.start(script, platform(never, wall).options);
  await before.play('m v=1 1', 'm v=1 2');
  const suspended = before.task.suspend();
  await new Promise(setImmediate);
  wall.advance(5 * SECOND);
  await suspended;
  const { counts, options } = platform(() => new Promise(setImmediate));
  const rig = new Rig(options);
  await rig.start(compile(script), stateOf(before.task));
  await rig.task.stop();
  expect([counts, rig.output]).toEqual([
    [2, 3],
    ['m new=2i,old=1i 1', 'm new=3i,old=2i 2'],
  ]);
});

test('caughtUp waits for answers, but only once for a call that hangs', async () => {
  const wall = new VirtualClock();
  const healthy = await Rig.start(TO_N, platform(() => new Promise(setImmediate), wall).options);
  healthy.write('m n=2i 1\nm n=3i 2');
  await healthy.task.caughtUp();
  expect(healthy.output).toHaveLength(2);

  const hung = await Rig.start(TO_N, platform(never, wall).options);
  await hung.play('m n=2i 1');
  const waiting = hung.task.caughtUp();
  await new Promise(setImmediate);
  wall.advance(2 * SECOND);
  await waiting;
  await hung.task.caughtUp();
  expect(hung.output).toEqual([]);
});
