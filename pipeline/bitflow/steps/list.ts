import type { Declaration } from '../declaration.js';
import { aggregateSteps } from './aggregates.js';
import { batch } from './batch.js';
import { forks } from './forks.js';
import { metricSteps } from './metrics.js';
import { orderSteps } from './order.js';
import { pcaSteps } from './pca.js';
import { reportSteps } from './reports.js';
import { selectionSteps } from './selection.js';
import { statisticSteps } from './statistics.js';
import { tagSteps } from './tags.js';
import { timingSteps } from './timing.js';

/** Under the manual's headings. Of two steps with one name, a chain has the first. */
export const STEP_FAMILIES: readonly (readonly [string, readonly Declaration[]])[] = [
  ['Running aggregates', aggregateSteps],
  ['Choosing samples', selectionSteps],
  ['Metrics', metricSteps],
  ['Tags', tagSteps],
  ['Time', timingSteps],
  ['Reports', reportSteps],
  ['Batches', [batch, ...orderSteps, ...statisticSteps]],
  ['Principal components', pcaSteps],
  ['Forks', forks],
];
