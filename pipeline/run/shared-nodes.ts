// One evaluation for the leading nodes that several tasks have in common.
import { childrenByName, type GraphNode, isDeclared } from '../graph/graph.js';
import { keyOf } from './key-of.js';
import type { NodeRunner } from './node-runner.js';
import { touchesOtherTasks } from './plan.js';
import type { TaskNodes } from './task-nodes.js';

/** A runner that other tasks may use too. */
interface Offer {
  readonly key: string;
  readonly node: GraphNode;
  readonly runner: NodeRunner;
  /** Where it is listed, and the offers that follow it. */
  readonly siblings: Map<string, Offer>;
  readonly children: Map<string, Offer>;
}

/**
 * Tasks share a runner only if it holds just what their own does: a filter always, a window when they start
 * together. From then on it gives and counts exactly what each task's own would have.
 */
export class SharedNodes {
  private readonly roots = new Map<string, Offer>();
  private readonly chains = new Map<TaskNodes, Offer[]>();

  join(task: TaskNodes): void {
    const chain: Offer[] = [];
    for (const node of shareableChain(task)) {
      const siblings = chain.at(-1)?.children ?? this.roots;
      const key = offerKey(node, task);
      const own = task.get(node.name);
      let offer = siblings.get(key);
      if (offer && holdTheSame(offer.runner, own)) {
        task.borrow(node, offer.runner);
        offer.runner.taskIds.push(task.context.id);
      } else {
        offer = { key, node, runner: own, siblings, children: new Map() };
        siblings.set(key, offer);
      }
      chain.push(offer);
    }
    this.chains.set(task, chain);
  }

  /** Afterwards all the task's runners are its own. False if they were already. */
  leave(task: TaskNodes, keepsState: boolean): boolean {
    const chain = this.chains.get(task) ?? [];
    this.chains.delete(task);
    const shared = chain.filter(({ runner }) => runner.taskIds.length > 1);
    for (const offer of chain.slice(shared.length)) {
      if (offer.siblings.get(offer.key) === offer) offer.siblings.delete(offer.key);
    }
    for (const { runner } of shared) runner.taskIds.splice(runner.taskIds.indexOf(task.context.id), 1);
    task.renew(
      shared.map(({ node }) => node),
      keepsState,
    );
    return shared.length > 0;
  }
}

/** Groups are compared only before the first message, as that is slow and would hold up the writes. */
function holdTheSame(offered: NodeRunner, own: NodeRunner): boolean {
  const mayCompare = own.state.groupCount === 0 || (offered.isUnused && own.isUnused);
  return mayCompare && offered.state.equals(own.state);
}

/** It ends at the first fork, so that within a task all still happens in the script's order. */
function shareableChain(task: TaskNodes): GraphNode[] {
  const { graph, catalog } = task;
  // For these, the order of the tasks matters, and sharing changes it.
  if (touchesOtherTasks(graph, catalog)) return [];
  const children = childrenByName(graph);
  const chain: GraphNode[] = [];
  let next = children.get(graph.nodes[0]?.name ?? '') ?? [];
  for (let [node] = next; node && next.length === 1 && isShareable(node, task); [node] = next) {
    chain.push(node);
    next = children.get(node.name) ?? [];
  }
  return chain;
}

function isShareable(node: GraphNode, task: TaskNodes): boolean {
  if (!isDeclared(node) || !task.catalog.declaration(node.declaration).isPure?.(node.settings, node.input))
    return false;
  // Each task sweeps for idle groups at its own times.
  return task.context.limits.idleExpiry === 0 || !task.get(node.name).state.hasGroups;
}

/** A lambda's positions are part of it, as its errors name them. */
function offerKey({ name, declaration, settings, quiet }: GraphNode, task: TaskNodes): string {
  const wanted = task.catalog.declaration(declaration).reads && task.wanted.get(name);
  return keyOf([task.graph.dbrps, name, declaration, quiet, settings, wanted]);
}
