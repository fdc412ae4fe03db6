import type { Graph } from '../../graph/graph.js';

/** In Graphviz's language. A dashed edge is the way past a fork's branches. */
export function printPipeline({ nodes: [root, ...nodes] }: Graph): string {
  const lines = nodes.flatMap(({ name, parents, declaration, settings }) => {
    const edges = parents
      .filter((parent) => parent !== root?.name)
      .map((parent, side) => {
        const style = declaration === 'rejoin' && side === 0 ? ' [style=dashed]' : '';
        return `  "${parent}" -> "${name}"${style};`;
      });
    return [`  "${name}" [label=${JSON.stringify(settings.label)}];`, ...edges];
  });
  return ['digraph pipeline {', ...lines, '}'].join('\n');
}
