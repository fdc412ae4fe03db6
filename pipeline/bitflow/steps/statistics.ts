// Batch steps that work on each metric by itself.
import { type BatchStepDeclaration, type BatchTransform, defineBatchStep } from '../declaration.js';
import { p } from '../params.js';
import type { Sample } from '../sample.js';
import { example, HEADER } from './examples.js';

/** One metric's values. There is at least one. */
type Column = readonly number[];

const sum = (column: Column): number => column.reduce((a, b) => a + b);
const product = (column: Column): number => column.reduce((a, b) => a * b);
const least = (column: Column): number => column.reduce((a, b) => Math.min(a, b));
const most = (column: Column): number => column.reduce((a, b) => Math.max(a, b));
const mean = (column: Column): number => sum(column) / column.length;
const deviation = (column: Column): number => Math.sqrt(variance(column));
const rootMeanSquare = (column: Column): number => Math.sqrt(mean(column.map((value) => value ** 2)));

function variance(column: Column): number {
  // The mean of equal values can be off by a rounding.
  const middle = least(column) === most(column) ? least(column) : mean(column);
  return sum(column.map((value) => (value - middle) ** 2)) / (column.length - 1);
}

function perColumn<Result>(samples: readonly Sample[], compute: (column: Column) => Result): Result[] {
  const names = samples[0]?.header.names ?? [];
  return names.map((_, index) => compute(samples.map(({ values }) => values[index] as number)));
}

function scaling(scaleFor: (column: Column) => (value: number) => number): BatchTransform {
  return (samples) => {
    const scales = perColumn(samples, scaleFor);
    return samples.map((sample) => {
      const values = scales.map((scale, index) => scale(sample.values[index] as number));
      return sample.withMetrics(sample.header, values);
    });
  };
}

const standardize = defineBatchStep({
  name: 'standardize',
  doc: 'Gives each metric the mean 0 and the standard deviation 1. A constant one becomes 0.',
  params: {},
  example: example('standardize()', HEADER, '1,host=a,-1,-1', '2,host=b,1,0', '5,host=a,0,1'),
  start: () =>
    scaling((column) => {
      const [middle, spread] = [mean(column), deviation(column)];
      return column.length === 1 || spread === 0 ? () => 0 : (value) => (value - middle) / spread;
    }),
});

const scaleMinMax = defineBatchStep({
  name: 'scale_min_max',
  aliases: ['MinMax'],
  doc: 'Scales each metric to a range. A constant one becomes its middle.',
  params: { min: p.finite("The range's start.").default(0), max: p.finite("The range's end.").default(1) },
  example: example('scale_min_max()', HEADER, '1,host=a,0,0', '2,host=b,1,0.5', '5,host=a,0.5,1'),
  start: ({ min, max }) =>
    scaling((column) => {
      const [low, high] = [least(column), most(column)];
      if (low === high) return () => (min + max) / 2;
      return (value) => ((value - low) / (high - low)) * (max - min) + min;
    }),
});

function reducer(
  name: string,
  what: string,
  reduce: (column: Column) => number,
  shown: string,
  model: 'first' | 'last' = 'last',
): BatchStepDeclaration {
  return defineBatchStep({
    name,
    doc: `Reduces a batch to each metric's ${what}, with the time and tags of the ${model} sample.`,
    params: {},
    example: example(`batch() { ${name}() }`, HEADER, `${model === 'last' ? 5 : 1},host=a,${shown}`),
    start: () => (samples) => {
      const sample = samples.at(model === 'last' ? -1 : 0) as Sample;
      return [sample.withMetrics(sample.header, perColumn(samples, reduce))];
    },
  });
}

export const statisticSteps = [
  standardize,
  scaleMinMax,
  reducer('avg', 'mean', mean, '2,40'),
  reducer('min', 'smallest value', least, '1,10'),
  reducer('max', 'largest value', most, '3,70'),
  reducer('sum', 'sum', sum, '6,120'),
  reducer('multiply', 'product', product, '6,28000'),
  reducer('variance', 'sample variance', variance, '1,900'),
  reducer('stddev', 'sample standard deviation', deviation, '1,30'),
  reducer('rms', 'root mean square', rootMeanSquare, '2.160246899469287,46.9041575982343', 'first'),
];
