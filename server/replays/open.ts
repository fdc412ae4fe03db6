import type { Catalog } from '../../pipeline/graph/catalog.js';
import type { ExternalServices } from '../../pipeline/nodes/external/services.js';
import type { RecordingFolder } from '../../store/recordings/folder.js';
import type { Store } from '../../store/store.js';
import type { Alerts } from '../alerts/alerts.js';
import type { Basics } from '../basics.js';
import type { Flow } from '../execution.js';
import type { Clusters } from '../influx/clusters.js';
import { Past } from '../recordings/past.js';
import { Recordings } from '../recordings/recordings.js';
import type { Tasks } from '../tasks/tasks.js';
import type { Functions } from '../v01/functions.js';
import { Replays } from './replays.js';

interface LiveParts extends Basics {
  readonly store: Store;
  readonly engine: Flow;
  readonly folder: RecordingFolder;
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly alerts: Alerts;
  readonly clusters: Clusters;
  readonly functions: Functions;
  readonly external: ExternalServices;
}

export interface Replaying {
  readonly recordings: Recordings;
  readonly replays: Replays;
  /** Comes after the topics have loaded. */
  load(): Promise<void>;
  /** Stops what is running, and marks it failed. */
  close(): Promise<void>;
}

/** Recordings and replays, wired together. */
export function openReplaying(parts: LiveParts): Replaying {
  const past = new Past(parts.clusters, parts.folder, parts.clock);
  const recordings = new Recordings({ ...parts, past });
  const services = { ...parts.external, functions: parts.functions };
  const replays = new Replays({ ...parts, recordings, past, services });
  return {
    recordings,
    replays,
    load: async () => void (await Promise.all([recordings.load(), replays.load()])),
    close: async () => void (await Promise.all([recordings.close(), replays.close()])),
  };
}
