import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createCatalog } from '../../../pipeline/catalog.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import { savedTask } from '../../../pipeline/run/saved-task.js';
import { compile, Rig, show } from '../../support/rig.js';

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

/** Some tasks on one engine, and all that can be seen of each. */
class World {
  readonly seen: unknown[][];
  private readonly rig = new Rig();
  private readonly tasks: (RunningTask | undefined)[] = [];

  constructor(
    private readonly graphs: Graph[],
    private readonly sharesNothing: boolean,
  ) {
    this.seen = graphs.map(() => []);
  }

  async play(all: (string | [string, number])[]) {
    for (const index of this.graphs.keys()) await this.start(index);
    for (const [second, step] of all.entries()) {
      if (typeof step === 'string') this.rig.write(`${step} ${second}`);
      else await this.change(step[0], step[1] % this.graphs.length);
    }
    for (const index of this.graphs.keys()) await this.stop(index);
    const { events, logs } = this.rig;
    return this.seen.map((seen, index) => ({
      seen,
      events: events
        .filter(({ taskName }) => taskName === `t${index}`)
        .map(({ message, time }) => [message, time]),
      hasLogged: logs.some(({ task }) => task === `t${index}`),
    }));
  }

  private async change(kind: string, index: number) {
    const task = this.tasks[index];
    if (kind === 'stop' || kind === 'reload') await this.stop(index);
    if (kind === 'reload') await this.start(index);
    if (kind === 'forget') task?.forgetGroups([...task.groups.all().keys()].slice(0, 1));
    if (kind === 'pause') {
      task?.pause();
      task?.resume();
    }
    if (kind !== 'restart') return;
    const states = this.tasks.map((each) => each && JSON.parse(JSON.stringify(each.save())));
    for (const each of this.tasks) each?.release();
    for (const [each, state] of states.entries()) if (state) await this.start(each, state);
  }

  private async start(index: number, state?: unknown) {
    const restoration = state ? { snapshot: savedTask.parse(state), onLoss: expect.fail } : undefined;
    const { sharesNothing } = this;
    const task = await this.rig.engine.start(`t${index}`, this.graphs[index], { restoration, sharesNothing });
    for (const { name } of task.graph.nodes.slice(1))
      task.observe(name, (message) => this.seen[index].push(`${name} ${show(message)}`));
    this.tasks[index] = task;
  }

  private async stop(index: number) {
    const task = this.tasks[index];
    this.tasks[index] = undefined;
    if (!task) return;
    this.seen[index].push(task.statistics().nodes, task.errors('latest'), task.groups.memory(), task.save());
    await task.stop();
  }
}

test('sharing shows in no output, statistic or saved state', async () => {
  const catalog = createCatalog();
  const isInvisible = fc.asyncProperty(scripts, steps, async (texts, all) => {
    const graphs = texts.map((text) => compile(text, { catalog }));
    const [shared, plain] = [
      await new World(graphs, false).play(all),
      await new World(graphs, true).play(all),
    ];
    // Observers of a shared node are told in another order than those of the task's own nodes.
    const sorted = (tasks) => tasks.map((task) => ({ ...task, seen: byNode(task.seen) }));
    expect(sorted(shared)).toEqual(sorted(plain));
  });
  await fc.assert(isInvisible, { numRuns: fc.readConfigureGlobal().numRuns / 2 });
});

function byNode(seen: unknown[]) {
  const nodeOf = (item: unknown) => (typeof item === 'string' ? item.split(' ')[0] : '');
  return seen.toSorted((a, b) => nodeOf(a).localeCompare(nodeOf(b)));
}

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
