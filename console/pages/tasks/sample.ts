import { path, read } from '../../api/request.js';
import { type Counters, type Task, type TaskNode, task, taskNodes } from '../../api/tasks.js';
import { type OutputLines, readOutput } from './output-lines.js';

/** Agents write in bursts, every ten seconds or so, and a shorter span would make the rates jump. */
const RATE_SPAN_MILLISECONDS = 30_000;

export interface NodeSample extends TaskNode {
  /** Absent while the task does not run. */
  readonly counters: Counters | undefined;
  /** Messages a second. */
  readonly rateIn: number | undefined;
  readonly rateOut: number | undefined;
}

export interface Sample {
  readonly task: Task;
  readonly nodes: readonly NodeSample[];
  readonly outputs: readonly OutputLines[];
  /** The latest readings, oldest first. */
  readonly readings: readonly { readonly takenAt: number; readonly stats: Task['stats'] }[];
}

export async function takeSample(
  id: string,
  signal: AbortSignal,
  previous: Sample | undefined,
): Promise<Sample> {
  const [shown, graph] = await Promise.all([
    read(task, path`tasks/${id}`, signal, { 'script-format': 'raw' }),
    read(taskNodes, path`task-nodes/${id}`, signal),
  ]);
  const takenAt = performance.now();
  const earlier = previous?.readings.filter((each) => takenAt - each.takenAt <= RATE_SPAN_MILLISECONDS) ?? [];
  const [oldest] = earlier;
  const nodes = graph.nodes.map((node) => {
    const counters = shown.stats['node-stats']?.get(node.name);
    const rateOf = (counter: string): number | undefined => {
      const now = counters?.get(counter);
      const before = oldest?.stats['node-stats']?.get(node.name)?.get(counter);
      // A restart sets the counters back.
      if (!oldest || now === undefined || before === undefined || now < before) return undefined;
      return ((now - before) * 1000) / (takenAt - oldest.takenAt);
    };
    return { ...node, counters, rateIn: rateOf('collected'), rateOut: rateOf('emitted') };
  });
  const paths = shown.executing ? nodes.flatMap((node) => node.path ?? []) : [];
  const outputs = await Promise.all(paths.map((name) => readOutput(id, name, signal, previous?.outputs)));
  return { task: shown, nodes, outputs, readings: [...earlier, { takenAt, stats: shown.stats }] };
}
