import { t } from '../../graph/params.js';
import type { Int } from '../../model/int.js';
import type { NumberColumn } from '../../model/rows.js';
import { subtract, type TypedNumber } from './arithmetic.js';
import { compareValues, NUMBERS } from './columns.js';
import { SAMPLES, WINDOWED } from './examples.js';
import {
  defineAggregate,
  defineLister,
  defineSelector,
  fieldArgument,
  type Listed,
  type Selected,
} from './reducer.js';

export const min = defineSelector({
  name: 'min',
  doc: 'The point with the smallest number; of equal ones, the earliest.',
  takes: NUMBERS,
  isBounded: true,
  example: { script: `${WINDOWED}|min('ms')`, input: SAMPLES, output: ['web min=1 10'] },
  reduce: (column) => extreme(column, 'smallest'),
});

export const max = defineSelector({
  name: 'max',
  doc: 'The point with the largest number; of equal ones, the earliest.',
  takes: NUMBERS,
  isBounded: true,
  example: { script: `${WINDOWED}|max('ms').usePointTimes()`, input: SAMPLES, output: ['web max=10 3'] },
  reduce: (column) => extreme(column, 'largest'),
});

export const spread = defineAggregate({
  name: 'spread',
  doc: "The largest number minus the smallest, in the field's type.",
  takes: NUMBERS,
  example: { script: `${WINDOWED}|spread('ms')`, input: SAMPLES, output: ['web spread=9 10'] },
  reduce: (column) => subtract(extreme(column, 'largest'), extreme(column, 'smallest')),
});

const rankingArgs = {
  n: t.count('How many points to give.', 1),
  field: fieldArgument,
  names: t.string('Accepted, but without effect: each result has all the tags of its point.').many(),
};

export const top = defineLister({
  name: 'top',
  doc: 'A batch of the n largest numbers, largest first, with the tags of their points; of equal ones, the earlier.',
  args: rankingArgs,
  takes: NUMBERS,
  example: {
    script: `${WINDOWED}|top(2, 'ms').usePointTimes()`,
    input: SAMPLES,
    output: ['batch web 10', '  web top=10 3', '  web top=4 0'],
  },
  reduce: (column, { n }) => ranked(column, n, (a, b) => compareValues(b, a)),
});

export const bottom = defineLister({
  name: 'bottom',
  doc: 'A batch of the n smallest numbers, smallest first, with the tags of their points; of equal ones, the earlier.',
  args: rankingArgs,
  takes: NUMBERS,
  example: {
    script: `${WINDOWED}|bottom(2, 'ms')`,
    input: SAMPLES,
    output: ['batch web 10', '  web bottom=1 10', '  web bottom=4 10'],
  },
  reduce: (column, { n }) => ranked(column, n, compareValues),
});

function extreme(column: NumberColumn, wanted: 'smallest' | 'largest'): Selected & TypedNumber {
  const { type, values } = column;
  const isLargest = wanted === 'largest';
  let value = values[0] as Int;
  let best = 0;
  for (let index = 1; index < values.length; index++) {
    const other = values[index] as Int;
    const isBetter = isLargest ? other > value : other < value;
    if (isBetter || (other === value && column.timeAt(index).isBefore(column.timeAt(best)))) {
      value = other;
      best = index;
    }
  }
  return { type, value, index: best };
}

function ranked(column: NumberColumn, count: number, compare: (a: Int, b: Int) => number): Listed[] {
  const { type, values } = column;
  const byRank = (a: number, b: number): number =>
    compare(values[a] as Int, values[b] as Int) || column.timeAt(a).compare(column.timeAt(b));
  const best = [...values.keys()].sort(byRank).slice(0, count);
  return best.map((index) => ({
    type,
    value: values[index] as Int,
    series: column.seriesAt(index),
    time: column.timeAt(index),
  }));
}
