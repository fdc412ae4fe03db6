import { HOUR, SECOND } from '../../pipeline/model/duration.js';
import { CATCH_UP_RUNS } from '../../pipeline/nodes/outputs/influx-service.js';
import { defineSection, key } from '../config/section.js';

export const journalSection = defineSection({
  name: 'journal',
  doc: 'The journal of writes and the checkpoints of tasks, which together undo a crash.',
  keys: {
    enabled: key.flag(
      'Without the journal, tasks keep their state over a clean restart, but not over a crash.',
      true,
    ),
    'sync-before-answer': key.flag(
      'Syncs the journal to disk before each write is answered, instead of once a second.',
      false,
    ),
    'max-size': key.int('How many bytes of recent writes are kept.', 2 ** 30, 1),
    'max-age': key.duration('How long writes are kept.', 24 * HOUR),
    'catch-up-runs': key.int(
      'How many of the latest runs that a batch query has missed are made up.',
      CATCH_UP_RUNS,
      0,
    ),
    'checkpoint-interval': key.duration(
      'How often the state of the tasks is saved. It is less often while that is costly, and sooner under heavy load.',
      10 * SECOND,
    ),
  },
});
