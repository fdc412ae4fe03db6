import { distinct, first, last } from './by-time.js';
import { median, mode, percentile, stddev } from './distribution.js';
import { bottom, max, min, spread, top } from './extremes.js';
import { holtWinters, holtWintersWithFit } from './holt-winters/holt-winters.js';
import { movingAverage } from './moving-average.js';
import { cumulativeSum, difference, elapsed } from './running.js';
import { count, mean, sum } from './totals.js';

export const functionNodes = [
  count,
  sum,
  mean,
  median,
  mode,
  spread,
  stddev,
  min,
  max,
  first,
  last,
  percentile,
  distinct,
  top,
  bottom,
  holtWinters,
  holtWintersWithFit,
  cumulativeSum,
  difference,
  elapsed,
  movingAverage,
];
