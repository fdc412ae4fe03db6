import { expect, test, vi } from 'vitest';
import { nextTick } from '../../../../pipeline/clock.js';
import { SECOND } from '../../../../pipeline/model/duration.js';
import { Time } from '../../../../pipeline/model/time.js';
import { Alarms } from '../../../../pipeline/nodes/timed/alarms.js';
import { VirtualClock } from '../../../../pipeline/virtual-clock.js';
import { Rig } from '../../../support/rig.js';

const at = (seconds: number) => new Time(seconds, 0);

test('an alarm rings once, at the time that it was given last', () => {
  const clock = new VirtualClock();
  const alarms = new Alarms(clock);
  const rung: string[] = [];
  const named = (name: string) => alarms.create({ wake: () => rung.push(`${name} ${clock.now().seconds}`) });
  const [later, earlier, silenced, released] = [named('later'), named('earlier'), named('x'), named('y')];
  for (const alarm of [released, silenced, earlier, later]) alarm.set(at(10));
  later.set(at(15));
  earlier.set(at(5));
  silenced.set(undefined);
  released.release();
  clock.advanceTo(at(100));
  expect(rung).toEqual(['earlier 5', 'later 15']);
});

test('ticks that the clock has passed are left out', () => {
  expect(nextTick(at(3), 10 * SECOND, at(3))).toEqual(at(13));
  expect(nextTick(at(3), 10 * SECOND, at(1_000_000_007))).toEqual(at(1_000_000_013));
});

test.each([
  'stream|from()|barrier().idle(100s)',
  'stream|from()|window().period(1h).every(1h).maxWait(100s)',
  `var all = stream|from()\nall|join(all).as('a', 'b').maxWait(100s)`,
])('sets no timer for each point in %s', async (script) => {
  const rig = await Rig.start(script);
  const setTimer = vi.spyOn(rig.clock, 'at');
  for (let time = 1; time <= 1000; time++) rig.write(`m v=1 ${time}`);
  expect(setTimer.mock.calls.length).toBeLessThan(25);
});

test('sets no timer for each point when old data comes faster than the clock runs', async () => {
  const rig = await Rig.start('stream|from()|window().period(1h).every(1h).maxWait(100s)');
  await rig.play('wait 1d');
  const setTimer = vi.spyOn(rig.clock, 'at');
  for (let time = 1; time <= 1000; time++) rig.write(`m v=1 ${time}`);
  expect(setTimer).toHaveBeenCalledOnce();
});
