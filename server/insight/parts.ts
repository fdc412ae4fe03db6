import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { Alerts } from '../alerts/alerts.js';
import type { Basics } from '../basics.js';
import type { Execution } from '../execution.js';
import type { Clusters } from '../influx/clusters.js';
import type { Tasks } from '../tasks/tasks.js';
import type { Muted } from '../workshop.js';

/** What backtests and the doctor look at. */
export interface InsightParts extends Basics, Pick<Execution, 'engine' | 'journal' | 'ingest'> {
  readonly muted: Muted;
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly clusters: Clusters;
}
