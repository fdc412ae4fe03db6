import { SECOND } from '../../pipeline/model/duration.js';
import { firstProblem } from '../config/checks.js';
import { defineSection, key, type Section } from '../config/section.js';
import { restrictSection } from '../config/sections/restrict.js';
import { groupsSection } from './groups-section.js';

export const statsSection = defineSection({
  name: 'stats',
  doc: "The server's own statistics, as points that tasks can read.",
  keys: {
    enabled: key.flag('Writes them, while a task or a recording reads their database.', true),
    'stats-interval': key.duration('How often they are written.', 10 * SECOND),
    database: key.text('The database that they are written to.', '_kapacitor'),
    'retention-policy': key.text('Its retention policy.', 'autogen'),
  },
  check: (stats) =>
    firstProblem({
      'stats-interval': stats.enabled && stats['stats-interval'] < SECOND / 100 && 'must be at least 10ms',
      database: stats.enabled && stats.database === '' && 'must name a database',
    }),
});

export const storageSection = defineSection({
  name: 'storage',
  doc: 'Restoring a backup.',
  keys: {
    boltdb: key.text(
      "A backup put here is restored at the next start. Kapacitor's own file is left alone. A relative path lies in data_dir.",
      './kapacitor.db',
    ),
  },
});

export const operationsSections: readonly Section[] = [
  groupsSection,
  statsSection,
  storageSection,
  restrictSection,
];
