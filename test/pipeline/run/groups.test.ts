import { expect, test, vi } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import { SECOND } from '../../../pipeline/model/duration.js';
import { VirtualClock } from '../../../pipeline/virtual-clock.js';
import { compile, Rig } from '../../support/rig.js';

const HOSTS = "stream|from().groupBy('host')";
const ALERT = `|alert().crit(lambda: "v" > 0).stateChangesOnly()`;
const JOIN = `var b = stream|from().measurement('b').groupBy('host')
stream|from().measurement('a').groupBy('host')|join(b).as('a', 'b')`;
const UNION = `var b = stream|from().measurement('b')\nstream|from().measurement('a')|union(b)`;
const EXPIRING = { idleExpiry: 40 * SECOND };

const start = (script, limits = {}) => Rig.start(script, { catalog: createCatalog({ limits }) });
const ids = (rig) => [...rig.task.groups.all().values()].map(({ id }) => id);
const events = (rig) => rig.events.map(({ id, level, time }) => `${id} ${level} ${time.seconds}`);
const every10s = (line, count) => Array.from({ length: count }, (_, index) => `${line} ${1 + index * 10}`);

test('an idle group is forgotten in every node, and its open alert is closed once', async () => {
  const rig = await start(`${HOSTS}${ALERT}.message('mine')|httpOut('x')`, EXPIRING);
  await rig.play('m,host=a v=1 1', 'm,host=ok v=0 1', ...every10s('m,host=b v=0', 5));
  expect(ids(rig)).toHaveLength(3);
  await rig.play('m,host=b v=0 51', 'm,host=b v=0 61');
  expect(ids(rig)).toEqual(['host=b']);
  expect(events(rig)).toEqual(['m:host=a CRITICAL 1', 'm:host=a OK 50']);
  expect(rig.events[1]?.message).toBe(
    'm:host=a is closed: its group was forgotten because it had no data for 40s',
  );
  expect(rig.task.output('x')).toEqual({ series: [] });
});

test('nothing expires by default, nor does ungrouped data', async () => {
  for (const rig of [await start(HOSTS + ALERT), await start(`stream|from()${ALERT}`, EXPIRING)]) {
    await rig.play('m,host=a v=1 1', 'wait 1h');
    expect(rig.events).toHaveLength(1);
    expect(ids(rig)).toHaveLength(1);
  }
});

test('a slow window does not expire the alert below it', async () => {
  const rig = await start(`${HOSTS}|window().period(2m).every(2m)|last('v').as('v')${ALERT}`, EXPIRING);
  await rig.play(...every10s('m,host=a v=1', 40));
  expect(rig.events.map(({ level }) => level)).toEqual(['CRITICAL']);
});

test.each(['|deadman(0.0, 10s)', '|barrier().idle(5s)|window().period(5s).every(5s)'])(
  'the ticks of %s do not keep a group',
  async (below) => {
    const rig = await start(HOSTS + below, EXPIRING);
    await rig.play('m,host=a v=1 1', 'wait 1m');
    expect(ids(rig)).not.toContain('host=a');
  },
);

test('a group lives while any branch has data for it', async () => {
  const script = `var all = ${HOSTS}\nall|where(lambda: "v" > 0)${ALERT}\nall|window().period(1m).every(1m)`;
  const rig = await start(script, EXPIRING);
  await rig.play('m,host=a v=1 0', ...every10s('m,host=a v=0', 20));
  expect(rig.events).toHaveLength(1);
});

test('downtime is not idleness', async () => {
  const rig = await start(HOSTS + ALERT, EXPIRING);
  await rig.play('m,host=a v=1 1', 'wait 20s');
  rig.task.pause();
  await rig.play('wait 1h');
  rig.task.skipDowntime(3600 * SECOND);
  rig.task.resume();
  await rig.play('wait 1m');
  expect(events(rig)[1]).toBe('m:host=a OK 3650');
});

test('a restore at any moment gives the same events', async () => {
  const catalog = createCatalog({ limits: EXPIRING });
  const graph = compile(`${HOSTS}|deadman(0.0, 10s)`, { catalog });
  const steps = ['m,host=a v=1 1', 'm,host=b v=1 13', ...Array(14).fill('wait 5s')];
  const whole = new Rig({ catalog });
  await whole.start(graph);
  await whole.play(...steps);
  expect(whole.output.filter((line) => line.includes('forgotten'))).toHaveLength(2);
  for (let cut = 0; cut < steps.length; cut++) {
    const before = new Rig({ catalog });
    await before.start(graph);
    await before.play(...steps.slice(0, cut));
    const after = new Rig({ catalog }, new VirtualClock(before.clock.now()));
    await after.start(graph, JSON.parse(JSON.stringify(before.task.save())));
    await after.play(...steps.slice(cut));
    expect([...before.output, ...after.output]).toEqual(whole.output);
  }
});

test('inhibition does not hold back a closing event, and an inhibited problem gets none', async () => {
  const script = `stream|from().measurement('net')${ALERT}.inhibit('app')
stream|from().measurement('m').groupBy('host')${ALERT}.category('app')`;
  const rig = await start(script, EXPIRING);
  await rig.play('m,host=a v=1 1', 'net v=1 2', 'm,host=b v=1 3', 'wait 1m');
  expect(events(rig)).toEqual(['m:host=a CRITICAL 1', 'net:nil CRITICAL 2', 'm:host=a OK 50']);
});

test('past the cap, new groups are refused and the known ones work on', async () => {
  const rig = await start(HOSTS + ALERT, { groupsPerTask: 2 });
  await rig.play('m,host=a v=0 1', 'm,host=b v=0 1', 'm,host=c v=1 1', 'm,host=d v=1 1', 'm,host=a v=1 2');
  expect(events(rig)).toEqual(['m:host=a CRITICAL 2']);
  expect(rig.statistics('alert2').errors).toBe(2);
  expect(rig.task.errors('latestFault').get('alert2')?.message).toContain('max-per-task in [groups]');
  rig.task.forgetGroups([...rig.task.groups.all().keys()].slice(1));
  await rig.play('m,host=c v=1 3');
  expect(events(rig)[1]).toBe('m:host=c CRITICAL 3');
});

test('a starved group of a join gives way, and a healthy one still joins', async () => {
  const rig = await start(JOIN, { waiting: 6 });
  await rig.play(...every10s('a,host=starved v=1', 30), 'a,host=ok v=1 400', 'b,host=ok v=2 400');
  expect(rig.task.groups.memory().points).toBe(6);
  expect(rig.output).toEqual(['a,host=ok a.v=1,b.v=2 400']);
  expect(rig.task.errors('latestFault').get('join4')?.message).toContain('max-waiting in [groups]');
});

test('a starved union lets its oldest go', async () => {
  const rig = await start(UNION, { waiting: 2 });
  await rig.play(...every10s('a v=1', 4));
  expect(rig.output).toEqual(['a v=1 1', 'a v=1 11']);
  expect(rig.task.groups.memory().points).toBe(2);
});

test.each([
  [JOIN, 3],
  [UNION, 3],
  [`${HOSTS}|window().period(1m).every(1m)`, 3],
  [`${HOSTS}|reorder(1m)`, 3],
  [`${HOSTS}|flatten()`, 3],
  [`${HOSTS}|combine(lambda: TRUE).as('x')`, 3],
  [`${HOSTS}|sum('v')`, 3],
  [`${HOSTS}|httpOut('x')`, 2],
  [`${HOSTS}|window().periodCount(1).everyCount(1)|groupBy('dc')`, 5],
])('the points held by %s are counted', async (script, points) => {
  const rig = await start(script);
  await rig.play('a,host=a v=1 1', 'a,host=a v=2 1', 'a,host=b v=3 1');
  expect(rig.task.groups.memory().points).toBe(points);
});

test('many groups are restored in slices, and a point that comes between two of them is not taken', async () => {
  const script = `${HOSTS}|stateCount(lambda: TRUE)`;
  const rig = await start(script);
  rig.write(Array.from({ length: 2000 }, (_, host) => `m,host=${host} v=1 1`).join('\n'));
  const next = new Rig({}, rig.clock);
  const rest = vi.fn(async () => next.write('m,host=0 v=1 1'));
  const restoration = { snapshot: rig.task.snapshot(), onLoss: expect.fail, slices: { isOver: true, rest } };
  const restored = await next.engine.start('task', compile(script), { restoration });
  expect(rest.mock.calls.length).toBeGreaterThanOrEqual(4);
  expect(restored.save()).toEqual(rig.task.save());
});
