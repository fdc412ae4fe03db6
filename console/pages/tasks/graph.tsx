import type { JSX } from 'preact';
import { Mark } from '../../components/marks.js';
import { counted, formatBytes, formatRate, formatShort } from '../../format.js';
import { setParameters } from '../../state/address.js';
import type { NodeSample } from './sample.js';

const NODE = { width: 232, height: 54 };
const STEP = { x: NODE.width + 20, y: NODE.height + 22 };
/** Nodes narrow so far, which fits two abreast on a phone, before the graph scrolls. */
const LEAST_SCALE = 0.6;

interface Place {
  readonly x: number;
  readonly y: number;
}

/** Each node goes one row below its lowest parent, and as near the middle of its parents as there is room. */
function layOut(nodes: readonly NodeSample[]): Map<string, Place> {
  const places = new Map<string, Place>();
  const freeFrom = new Map<number, number>();
  for (const { name, parents } of nodes) {
    const above = parents.flatMap((parent) => places.get(parent) ?? []);
    const y = Math.max(0, ...above.map((place) => place.y + STEP.y));
    const middle = above.reduce((sum, place) => sum + place.x / above.length, 0);
    const x = Math.max(middle, freeFrom.get(y) ?? 0);
    freeFrom.set(y, x + STEP.x);
    places.set(name, { x, y });
  }
  return places;
}

function edge(from: Place | undefined, to: Place | undefined): string {
  if (!from || !to) return '';
  const [startX, endX] = [from.x + NODE.width / 2, to.x + NODE.width / 2];
  const turn = to.y - (STEP.y - NODE.height) / 2;
  // An edge that skips a row goes beside the nodes in between, not behind them.
  const detour = to.y - from.y > STEP.y ? `v8H${from.x - 10}` : '';
  return `M${startX} ${from.y + NODE.height}${detour}V${turn - 3}H${endX}V${to.y - 1}m-4 -5l4 5l4 -5`;
}

function Figures({ node: { name, counters, rateIn } }: { node: NodeSample }): JSX.Element {
  const count = (counter: string): number => counters?.get(counter) ?? 0;
  return (
    <>
      <span>
        <strong>{name}</strong>
        {count('errors') > 0 && <Mark tone="CRITICAL">{counted(count('errors'), 'error')}</Mark>}
      </span>
      {counters && (
        <span class="muted">
          <span>
            {formatShort(count('collected'))} in{rateIn !== undefined && ` · ${formatRate(rateIn)}`}
          </span>
          {count('estimated_bytes') > 0 && <span>{formatBytes(count('estimated_bytes'))}</span>}
        </span>
      )}
    </>
  );
}

export function Graph({ nodes, chosen }: { nodes: readonly NodeSample[]; chosen: string }): JSX.Element {
  const places = layOut(nodes);
  const width = Math.max(0, ...[...places.values()].map(({ x }) => x)) + NODE.width;
  const height = Math.max(0, ...[...places.values()].map(({ y }) => y)) + NODE.height;
  const share = (pixels: number): string => `${(100 * pixels) / width}%`;
  const edges = nodes.flatMap(({ name, parents }) =>
    parents.map((parent) => edge(places.get(parent), places.get(name))),
  );
  return (
    <div class="card graph">
      <div style={{ width: `${width}px`, minWidth: `${width * LEAST_SCALE}px`, height: `${height}px` }}>
        <svg
          width="100%"
          height={height}
          viewBox={`0 0 ${width} ${height}`}
          preserveAspectRatio="none"
          aria-hidden="true"
        >
          <path d={edges.join('')} />
        </svg>
        {nodes.map((node) => {
          const { x, y } = places.get(node.name) ?? { x: 0, y: 0 };
          return (
            <button
              key={node.name}
              type="button"
              style={{ left: share(x), top: `${y}px`, width: share(NODE.width), height: `${NODE.height}px` }}
              aria-pressed={node.name === chosen}
              onClick={() => setParameters({ node: node.name })}
            >
              <Figures node={node} />
            </button>
          );
        })}
      </div>
    </div>
  );
}
