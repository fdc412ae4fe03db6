// Plays the same steps to tasks with all their shortcuts, and to plain ones.
import { expect } from 'vitest';
import type { AlertService, AlertSource } from '../../../pipeline/alert/service.js';
import { createCatalog } from '../../../pipeline/catalog.js';
import type { Graph } from '../../../pipeline/graph/graph.js';
import { Time } from '../../../pipeline/model/time.js';
import type { RunningTask } from '../../../pipeline/run/running-task.js';
import { savedTask } from '../../../pipeline/run/saved-task.js';
import { compile, Rig, show } from '../../support/rig.js';

/** A line without its time, or what to do to which task. */
type Step = string | readonly [string, number];
/** A node that is observed must make all its points. */
type Observed = 'every node' | 'no node';

const usualCatalog = createCatalog();

export async function expectAsIfPlain(
  scripts: string[],
  steps: Step[],
  observed: Observed,
  catalog = usualCatalog,
) {
  const graphs = scripts.map((script) => compile(script, { catalog }));
  const play = (sharesNothing: boolean) =>
    new World(graphs, { sharesNothing, observed, catalog }).play(steps);
  expect(await play(false)).toEqual(await play(true));
}

/** Some tasks on one engine, and all that can be seen of each. */
class World {
  private readonly seen: unknown[][];
  private readonly rig: Rig;
  private readonly tasks: (RunningTask | undefined)[] = [];
  private readonly sources = new Set<AlertSource>();

  constructor(
    private readonly graphs: Graph[],
    private readonly options: { sharesNothing: boolean; observed: Observed; catalog: typeof usualCatalog },
  ) {
    this.seen = graphs.map(() => []);
    this.rig = new Rig({ catalog: options.catalog, services: { alerts: this.alerts() } });
  }

  async play(steps: Step[]) {
    for (const index of this.graphs.keys()) await this.start(index);
    for (const [second, step] of steps.entries()) {
      if (typeof step === 'string') this.rig.write(`${step} ${second}`);
      else await this.change(step[0], step[1] % this.graphs.length);
    }
    for (const index of this.graphs.keys()) await this.stop(index);
    return this.seen.map((seen, index) => ({
      // Observers of a shared node are told in another order than those of the task's own nodes.
      seen: byNode(seen),
      hasLogged: this.rig.logs.some(({ task }) => task === `t${index}`),
    }));
  }

  /** The topics have an open alert for host `c`. */
  private alerts(): AlertService {
    const open = { level: 'WARNING', message: '', details: '', time: Time.EPOCH, duration: 0 } as const;
    return {
      serverInfo: { hostname: '', clusterId: '', serverId: '' },
      open: (source) => {
        const seen = this.seen[Number(source.task.slice(1))];
        this.sources.add(source);
        return {
          openAlert(id) {
            seen.push(['asked', source.node, id()]);
            return id().endsWith('host=c') ? { ...open, id: id() } : undefined;
          },
          collect: ({ details, data }) => seen.push([source.node, details, data.map(show)]),
          close: () => this.sources.delete(source),
        };
      },
    };
  }

  private async change(kind: string, index: number) {
    const task = this.tasks[index];
    if (kind === 'stop' || kind === 'reload') await this.stop(index);
    if (kind === 'reload') await this.start(index);
    if (kind === 'forget') task?.forgetGroups([...task.groups.all().keys()].slice(0, 1));
    if (kind === 'look') this.look(index);
    if (kind === 'watch' && task) this.observe(index, task.graph.nodes.slice(-3, -1));
    if (kind === 'pause') {
      task?.pause();
      task?.resume();
    }
    if (kind === 'doubt') {
      const own = [...this.sources].filter((source) => source.task === `t${index}`);
      for (const source of own) source.doubt?.(new Set(['host=a', 'host=c']));
    }
    if (kind === 'restart') await this.restart();
  }

  private async restart() {
    const states = this.tasks.map((each) => each && JSON.parse(JSON.stringify(each.save())));
    for (const each of this.tasks) each?.release();
    for (const [each, state] of states.entries()) if (state) await this.start(each, state);
  }

  private async start(index: number, state?: unknown) {
    const restoration = state ? { snapshot: savedTask.parse(state), onLoss: expect.fail } : undefined;
    const { sharesNothing, observed } = this.options;
    const graph = this.graphs[index];
    this.tasks[index] = await this.rig.engine.start(`t${index}`, graph, { restoration, sharesNothing });
    if (observed === 'every node') this.observe(index, graph.nodes.slice(1));
  }

  private observe(index: number, nodes: Graph['nodes']) {
    for (const { name } of nodes)
      this.tasks[index]?.observe(name, (message) => this.seen[index].push(`${name} ${show(message)}`));
  }

  private look(index: number) {
    const task = this.tasks[index];
    if (task)
      this.seen[index].push(
        task.statistics().nodes,
        task.errors('latest'),
        task.save(),
        task.groups.memory(),
      );
  }

  private async stop(index: number) {
    this.look(index);
    await this.tasks[index]?.stop();
    this.tasks[index] = undefined;
  }
}

function byNode(seen: unknown[]) {
  const nodeOf = (item: unknown) => (typeof item === 'string' ? item.split(' ')[0] : '');
  return seen.toSorted((a, b) => nodeOf(a).localeCompare(nodeOf(b)));
}
