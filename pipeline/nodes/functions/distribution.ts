import { t } from '../../graph/params.js';
import type { Int } from '../../model/int.js';
import type { NumberColumn } from '../../model/rows.js';
import { inRisingOrder, NUMBERS } from './columns.js';
import { SAMPLES, WINDOWED } from './examples.js';
import { defineAggregate, defineSelector, type Selected } from './reducer.js';

export const median = defineAggregate({
  name: 'median',
  doc: 'The middle number, as a float; of an even count, midway between the middle two.',
  takes: NUMBERS,
  isBounded: true,
  example: { script: `${WINDOWED}|median('ms')`, input: SAMPLES, output: ['web median=4 10'] },
  reduce(column) {
    const sorted = inRisingOrder(column);
    const lower = Number(sorted[(sorted.length - 1) >> 1]);
    const upper = Number(sorted[sorted.length >> 1]);
    return { type: 'float', value: lower === upper ? lower : lower + (upper - lower) / 2 };
  },
});

export const percentile = defineSelector({
  name: 'percentile',
  doc: 'The point at a percentile. Of n numbers in rising order it is number n × p / 100, rounded; there is no result if that is outside 1..n.',
  args: {
    p: t
      .float('From 0.0 to 100.0.')
      .check((p) => (p >= 0 && p <= 100 ? undefined : `must be from 0.0 to 100.0, not ${p}`)),
  },
  takes: NUMBERS,
  example: { script: `${WINDOWED}|percentile('ms', 95.0)`, input: SAMPLES, output: ['web percentile=10 10'] },
  reduce(column, { p }) {
    const { length } = column.values;
    const rank = Math.floor((length * p) / 100 + 0.5);
    return rank >= 1 && rank <= length ? atPosition(column, rank - 1) : undefined;
  },
});

export const stddev = defineAggregate({
  name: 'stddev',
  doc: 'The standard deviation of a sample (dividing by n - 1), as a float; 0 for one number.',
  takes: NUMBERS,
  example: {
    script: `${WINDOWED}|stddev('ms')`,
    input: ['web ms=4 0', 'web ms=7 3', 'web ms=1 6', 'web ms=7 10'],
    output: ['web stddev=3 10'],
  },
  reduce: ({ values }) => ({
    type: 'float',
    value: values.length < 2 ? 0 : Math.sqrt(sampleVariance(values)),
  }),
});

export const mode = defineAggregate({
  name: 'mode',
  doc: "The most frequent number, in the field's type. A tie goes to the one seen first, but to the smallest if none repeats.",
  takes: NUMBERS,
  isBounded: true,
  example: {
    script: `${WINDOWED}|mode('status')`,
    input: ['web status=500i 0', 'web status=200i 3', 'web status=200i 6', 'web status=404i 10'],
    output: ['web mode=200i 10'],
  },
  reduce(column) {
    const counts = new Map<Int, number>();
    for (const value of column.values) counts.set(value, (counts.get(value) ?? 0) + 1);
    const [value, count] = [...counts].reduce((best, other) => (other[1] > best[1] ? other : best));
    return { type: column.type, value: count > 1 ? value : (inRisingOrder(column)[0] as Int) };
  },
});

/** The point that a stable sort would put at `position`. Sorting only the values is many times faster. */
function atPosition(column: NumberColumn, position: number): Selected {
  const sorted = inRisingOrder(column);
  const value = sorted[position] as Int;
  let equalBefore = 0;
  while (Object.is(sorted[position - equalBefore - 1], value)) equalBefore++;
  const index = column.values.findIndex((other) => Object.is(other, value) && equalBefore-- === 0);
  return { type: column.type, value, index };
}

function sampleVariance(values: readonly Int[]): number {
  let mean = 0;
  let seen = 0;
  for (const value of values) mean += (Number(value) - mean) / ++seen;
  let squares = 0;
  for (const value of values) squares += (Number(value) - mean) ** 2;
  return squares / (values.length - 1);
}
