import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compile, Rig } from '../../support/rig.js';
import { expectAsIfPlain } from './world.js';

const SOURCES = [
  `stream|from().groupBy('host')`,
  `stream|from().groupBy('host').where(lambda: count() % 4 != 0 AND "v" > 0)`,
];
const STEPS = [
  `|where(lambda: 12 / int("v") > 1)`,
  `|eval(lambda: sigma("v") + "w").as('v').keep()`,
  `|window().period(3s).every(2s)|mean('v').as('v')`,
  `|window().periodCount(3).everyCount(1)|max('v').as('v')`,
  `|window().period(3s).every(2s).maxWait(2s)|count('v').as('v')`,
  `|derivative('v')`,
  `|stateCount(lambda: "v" > 2)|sample(2)`,
  `|groupBy()|cumulativeSum('v').as('v')`,
];
const ENDS = [
  '',
  `|alert().crit(lambda: "v" > 2).stateChangesOnly()`,
  `|alert().warn(lambda: "v" > 1)|httpOut('out')`,
  `|stats(3s)`,
];

const chain = fc.array(fc.constantFrom(...STEPS), { maxLength: 3 });
/** Scripts that begin alike, and part after some steps. */
const scripts = fc
  .tuple(
    fc.constantFrom(...SOURCES),
    chain,
    fc.array(fc.tuple(fc.nat(3), chain, fc.constantFrom(...ENDS)), { minLength: 2, maxLength: 4 }),
  )
  .map(([source, common, tails]) =>
    tails.map(([cut, own, end]) =>
      [source, ...common.slice(cut > 1 ? 0 : -1, 3), ...own.slice(0, 1), end].join(''),
    ),
  );

const line = fc
  .record({ host: fc.constantFrom('a', 'b'), v: fc.nat(5), hasW: fc.boolean() })
  .map(({ host, v, hasW }) => `m,host=${host} v=${v}${hasW ? ',w=1' : ''}`);
const change = fc.tuple(fc.constantFrom('reload', 'stop', 'forget', 'pause', 'restart'), fc.nat(3));
const steps = fc.array(fc.oneof({ arbitrary: line, weight: 6 }, change), { maxLength: 30, size: 'max' });

test('sharing shows in no output, statistic or saved state', async () => {
  const isInvisible = fc.asyncProperty(scripts, steps, (texts, all) =>
    expectAsIfPlain(texts, all, 'every node'),
  );
  await fc.assert(isInvisible, { numRuns: fc.readConfigureGlobal().numRuns / 2 });
});

test('a task that comes later shares the filters, and counts from its own start', async () => {
  const graph = compile(`stream|from()|where(lambda: "v" > 0)|window().periodCount(2).everyCount(1)`);
  const rig = new Rig();
  const first = await rig.start(graph, undefined, 'first');
  rig.write('m v=1 1\nm w=1 2');
  const second = await rig.start(graph, undefined, 'second');
  const heard = [];
  second.observe('where2', () => heard.push('second'));
  first.observe('where2', () => heard.push('first'));
  rig.write('m v=2 3');
  // Nodes of their own would be run in the order of the tasks.
  expect(heard).toEqual(['second', 'first']);
  const counts = (task) => task.statistics().nodes.get('where2');
  expect([counts(first), counts(second)]).toMatchObject([
    { collected: 3, sent: 2 },
    { collected: 1, sent: 1 },
  ]);
  expect([first.errors('latest').size, second.errors('latest').size]).toEqual([1, 0]);
  expect([first.groups.memory().points, second.groups.memory().points]).toEqual([2, 1]);
});

test('tasks that start together do their common work once, also after a restart', async () => {
  const common = `stream|from().groupBy('host')|window().periodCount(2).everyCount(1)|mean('v')`;
  const graphs = [1, 2].map((limit) => compile(`${common}|alert().crit(lambda: "mean" > ${limit})`));
  async function meansOn(rig: Rig, states: unknown[] = []) {
    const means = [];
    const tasks = [];
    for (const [index, graph] of graphs.entries())
      tasks.push(await rig.start(graph, states[index], `t${index}`));
    for (const task of tasks) task.observe('mean3', (point) => means.push(point));
    rig.write('m,host=a v=1 1');
    expect(means).toHaveLength(2);
    expect(means[0]).toBe(means[1]);
    return tasks.map((task) => task.save());
  }
  await meansOn(new Rig(), await meansOn(new Rig()));
});
