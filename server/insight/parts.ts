import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { Alerts } from '../alerts/alerts.js';
import type { Basics } from '../basics.js';
import type { Clusters } from '../influx/clusters.js';
import type { Live } from '../journal/open.js';
import type { Tasks } from '../tasks/tasks.js';

/** What backtests, peeks and the doctor look at. */
export interface InsightParts extends Basics, Pick<Live, 'engine' | 'journal' | 'ingest' | 'muted'> {
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly clusters: Clusters;
}
