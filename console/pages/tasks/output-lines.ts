import { path, read } from '../../api/request.js';
import { type HttpOut, httpOut } from '../../api/tasks.js';
import { type Line, MOST_LINES } from '../../charts/chart.js';
import { formatPairs } from '../../format.js';

export interface OutputLines {
  readonly name: string;
  readonly lines: readonly Line[];
  readonly total: number;
}

const MOST_POINTS = 600;

function linesOf({ series }: HttpOut): Line[] {
  return (series ?? []).flatMap(({ tags = [], columns = [], values = [] }) =>
    columns.flatMap((column, index) => {
      const points = values.flatMap((row): Line['points'] => {
        const value = row[index];
        return typeof value === 'number' ? [[Date.parse(String(row[0])), value]] : [];
      });
      return points.length > 0 ? [{ label: `${column} ${formatPairs(tags)}`.trim(), points }] : [];
    }),
  );
}

/** An httpOut holds only the latest of each group, so the past is gathered here. */
function extended(line: Line, earlier: readonly Line[] = []): Line {
  const past = earlier.find(({ label }) => label === line.label)?.points ?? [];
  const points = [...new Map([...past, ...line.points])].sort(([a], [b]) => a - b);
  return { ...line, points: points.slice(-Math.max(MOST_POINTS, line.points.length)) };
}

export async function readOutput(
  task: string,
  name: string,
  signal: AbortSignal,
  previous: readonly OutputLines[] = [],
): Promise<OutputLines> {
  const all = linesOf(await read(httpOut, path`tasks/${task}/${name}`, signal));
  const earlier = previous.find((output) => output.name === name)?.lines;
  return { name, lines: all.slice(0, MOST_LINES).map((line) => extended(line, earlier)), total: all.length };
}
