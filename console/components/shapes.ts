import type { Level } from '../api/alerts.js';

export type Tone = Level | 'none';

/** Paths in a square of 12. Each level has a shape, so that colour is never the only sign. */
export const SHAPES: Record<Tone, string> = {
  CRITICAL: 'M6 0l6 6-6 6-6-6z',
  WARNING: 'M6 .5l6 10.5H0z',
  INFO: 'M6 1.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9z',
  OK: 'M.5 6.7l1.5-1.5 2.4 2.4L10 2l1.5 1.5-7.1 7.1z',
  none: 'M6 1.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM6 3a3 3 0 110 6 3 3 0 010-6z',
};
