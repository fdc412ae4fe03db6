import { formatGoDuration } from '../model/duration.js';
import type { NodeStatistics, TaskStatistics } from '../run/statistics.js';
import { childrenByName, type Graph, type GraphNode } from './graph.js';

export type DotView = 'attributes' | 'labels';

/** The graph in Graphviz's language, with the statistics if the task is running. */
export function formatDot(
  id: string,
  graph: Graph,
  statistics?: TaskStatistics,
  view: DotView = 'attributes',
): string {
  const children = childrenByName(graph);
  const lines = statistics ? [graphLine(graph, statistics, view)] : [];
  // Nothing flows from the batch source: each query fetches its own data.
  for (const node of graph.nodes.slice(graph.type === 'batch' ? 1 : 0)) {
    const counts = statistics?.nodes.get(node.name);
    if (counts) lines.push('', nodeLine(node, counts, view));
    const label = counts ? edgeLabel(counts.sent, view) : '';
    for (const child of children.get(node.name) ?? []) {
      if (!child.isObserver) lines.push(`${node.name} -> ${child.name}${label};`);
    }
  }
  return [`digraph ${id} {`, ...lines, '}'].join('\n');
}

function graphLine({ type }: Graph, { throughput }: TaskStatistics, view: DotView): string {
  const rate = `${throughput.toFixed(2)} ${type === 'stream' ? 'points' : 'batches'}/s`;
  if (view === 'attributes') return `graph [throughput="${rate}"];`;
  return `graph [label="Throughput: ${rate}" forcelabels=true pad="0.8,0.5"];`;
}

function nodeLine({ name }: GraphNode, statistics: NodeStatistics, view: DotView): string {
  const values = new Map<string, string | number>(statistics.counters);
  // Only the doctor needs it, and clients know a query's line as Kapacitor writes it.
  values.delete('queries_answered');
  values.set('avg_exec_time_ns', formatGoDuration(statistics.averageNanos));
  const keys = [...values.keys()].sort();
  if (view === 'labels')
    return `${name} [xlabel="${keys.map((key) => `${key}=${values.get(key)}`).join('\\r')}"];`;
  return `${name} [${keys.map((key) => `${key}="${values.get(key)}" `).join('')}];`;
}

function edgeLabel(processed: number, view: DotView): string {
  return view === 'labels' ? ` [label="processed=${processed}"]` : ` [processed="${processed}"]`;
}
