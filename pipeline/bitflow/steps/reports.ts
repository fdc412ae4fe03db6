// Steps that pass samples on, and tell of them at the end.
import type { Time } from '../../model/time.js';
import { formatPlainFloat } from '../../template/format/plain-float.js';
import { compareBytes } from '../../text/order.js';
import { defineStep } from '../declaration.js';
import { p } from '../params.js';
import type { Sample } from '../sample.js';
import { EXAMPLE_INPUT, example } from './examples.js';

const MOST_BUCKETS = 1_000_000;

const histogram = defineStep({
  name: 'histogram',
  doc: 'At the end, logs how the samples are spread over time: for each bucket - if it is empty, or 0 to 9.',
  params: {
    buckets: p
      .int('How many.')
      .where((count) => count >= 1 && count <= MOST_BUCKETS, `1 to ${MOST_BUCKETS}`)
      .default(10),
    file: p.path("Gets a histogram of each metric's values, as CSV.").optional(),
  },
  example: example('histogram(buckets=4)', ...EXAMPLE_INPUT),
  start({ buckets, file }, { emit, log, world }) {
    const times: Time[] = [];
    const columns = new Map<string, number[]>();
    return {
      sample(sample) {
        times.push(sample.time);
        if (file) gather(sample, columns);
        emit(sample);
      },
      finish() {
        if (times.length > 0) log('info', `timeline: ${timeline(times, buckets)}`);
        const rows = [...columns].flatMap(([metric, values]) => valueRows(metric, values, buckets));
        if (file) world.createFile(file, `${['metric,from,to,count', ...rows].join('\n')}\n`);
      },
    };
  },
});

function gather({ header, values }: Sample, columns: Map<string, number[]>): void {
  for (const [column, value] of values.entries()) {
    const name = header.names[column] as string;
    if (!columns.has(name)) columns.set(name, []);
    if (Number.isFinite(value)) columns.get(name)?.push(value);
  }
}

/** An index out of range counts for the nearest bucket. */
function tally(indexes: readonly number[], buckets: number): number[] {
  const counts = new Array<number>(buckets).fill(0);
  for (const index of indexes) {
    const bucket = Math.max(0, Math.min(index, buckets - 1));
    counts[bucket] = (counts[bucket] as number) + 1;
  }
  return counts;
}

function timeline(times: readonly Time[], buckets: number): string {
  const first = times.reduce((a, b) => (b.isBefore(a) ? b : a));
  const span = BigInt(times.reduce((a, b) => (b.isAfter(a) ? b : a)).since(first)) || 1n;
  // Less one nanosecond, since a bucket includes its upper edge.
  const bucketOf = (time: Time): number => Number((BigInt(time.since(first)) * BigInt(buckets) - 1n) / span);
  const counts = tally(times.map(bucketOf), buckets);
  const largest = counts.reduce((a, b) => Math.max(a, b));
  return counts.map((count) => (count === 0 ? '-' : Math.ceil((10 * count) / largest) - 1)).join('');
}

function valueRows(metric: string, values: readonly number[], buckets: number): string[] {
  if (values.length === 0) return [];
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  const edge = (index: number): number => (index >= buckets ? high : low + ((high - low) * index) / buckets);
  const bucketOf = (value: number): number => {
    if (value === high) return buckets;
    // Rounding must not put a value on the wrong side of an edge as it is written.
    const nearest = Math.round(((value - low) / (high - low)) * buckets) || 0;
    return value < edge(nearest) ? nearest - 1 : nearest;
  };
  return tally(values.map(bucketOf), buckets).map((count, index) =>
    [metric, formatPlainFloat(edge(index)), formatPlainFloat(edge(index + 1)), count].join(','),
  );
}

const countTags = defineStep({
  name: 'count_tags',
  doc: 'At the end, prints how often each value of a tag occurred.',
  params: { tag: p.string("The tag's name.") },
  example: example('count_tags(tag=host)', ...EXAMPLE_INPUT),
  start({ tag }, { emit, world }) {
    const counts = new Map<string, number>();
    let total = 0;
    return {
      sample(sample) {
        const value = sample.series.tags.get(tag) ?? '(missing value)';
        counts.set(value, (counts.get(value) ?? 0) + 1);
        total++;
        emit(sample);
      },
      finish() {
        const rows = [...counts].sort(([a], [b]) => compareBytes(a, b)).map((row) => row.join(' '));
        world.print(`${[...rows, `Total ${total}`].join('\n')}\n`);
      },
    };
  },
});

export const reportSteps = [histogram, countTags];
