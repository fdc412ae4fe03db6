import type { Checkpoints } from '../../store/journal/checkpoint.js';
import type { Journal } from '../../store/journal/journal.js';
import type { WriteBehind } from '../../store/write-behind.js';
import type { RaisedEvents } from '../alerts/raised-events.js';
import type { Basics } from '../basics.js';
import type { Ingest } from '../ingest.js';
import type { Runs } from './runs.js';
import type { Timeline } from './timeline.js';

/** What checkpoints and recoveries work with. */
export interface JournalParts extends Basics {
  readonly journal: Journal;
  readonly checkpoints: Checkpoints;
  readonly timeline: Timeline;
  readonly runs: Runs;
  readonly ingest: Ingest;
  readonly raised: RaisedEvents;
  readonly writes: WriteBehind;
}
