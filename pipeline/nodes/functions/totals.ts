import { addInts, type Int } from '../../model/int.js';
import { ANY_VALUES, NUMBERS } from './columns.js';
import { SAMPLES, WINDOWED } from './examples.js';
import { defineAggregate } from './reducer.js';

export const count = defineAggregate({
  name: 'count',
  doc: 'The number of values, of any type, as an int. A batch without any gives 0.',
  takes: ANY_VALUES,
  example: { script: `${WINDOWED}|count('ms')`, input: SAMPLES, output: ['web count=3i 10'] },
  ofNothing: { type: 'int', value: 0 },
  reduce: ({ values }) => ({ type: 'int', value: values.length }),
});

export const sum = defineAggregate({
  name: 'sum',
  doc: "The total, in the field's type. A batch without numbers gives the float 0.",
  takes: NUMBERS,
  example: { script: `${WINDOWED}|sum('ms')`, input: SAMPLES, output: ['web sum=15 10'] },
  ofNothing: { type: 'float', value: 0 },
  reduce: ({ type, values }) => ({
    type,
    value: type === 'int' ? values.reduce(addInts, 0) : sumOfFloats(values),
  }),
});

export const mean = defineAggregate({
  name: 'mean',
  doc: 'The arithmetic mean, as a float.',
  takes: NUMBERS,
  isBounded: true,
  example: { script: `${WINDOWED}|mean('ms')`, input: SAMPLES, output: ['web mean=5 10'] },
  reduce({ type, values }) {
    const total = type === 'int' ? sumWithoutWrapping(values) : sumOfFloats(values);
    return { type: 'float', value: Number(total) / values.length };
  },
});

function sumOfFloats(values: readonly number[]): number {
  let total = 0;
  // An iterator would box each double.
  for (let index = 0; index < values.length; index++) total += values[index] as number;
  return total;
}

/** The mean of int64s fits in one even where their sum does not. */
function sumWithoutWrapping(values: readonly Int[]): Int {
  let total = 0;
  for (const value of values) {
    total += Number(value);
    if (typeof value === 'bigint' || !Number.isSafeInteger(total)) {
      return values.reduce((exact: bigint, each) => exact + BigInt(each), 0n);
    }
  }
  return total;
}
