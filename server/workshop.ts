import type { AlertService } from '../pipeline/alert/service.js';
import type { Catalog } from '../pipeline/graph/catalog.js';
import type { Services } from '../pipeline/run/services.js';
import type { Store } from '../store/store.js';
import type { Basics } from './basics.js';
import { catalogOf } from './catalog.js';
import { functionsSection } from './config/sections/functions.js';
import { type ExternalSystems, openExternalSystems } from './external/systems.js';
import { Clusters } from './influx/clusters.js';
import { HttpPosts } from './net/http-posts.js';
import { SendQueues } from './net/send-queue.js';
import { dryOutputs } from './replays/dry-run.js';
import { loadUserDefined } from './udf/load.js';
import { Functions } from './v01/functions.js';

/** All that nodes work with, except the alerts' topics. */
export interface Workshop {
  readonly catalog: Catalog;
  readonly services: Services & Required<Pick<Services, 'http' | 'influx'>>;
  readonly queues: SendQueues;
  readonly clusters: Clusters;
  readonly functions: Functions;
  readonly external: ExternalSystems;
  /** Drops what the task's agents have saved. */
  forgetTask(id: string): Promise<void>;
}

/** Services that send nothing out. */
export type Muted = Services & { readonly alerts: AlertService };

export async function openWorkshop(basics: Basics, store: Store): Promise<Workshop> {
  const { config, clock, http } = basics;
  const queues = new SendQueues(clock);
  const clusters = new Clusters(config, http, queues);
  const userDefined = await loadUserDefined(basics, store);
  const functions = new Functions(config.get(functionsSection), clock);
  const external = openExternalSystems(basics);
  return {
    catalog: catalogOf(config, functions, userDefined),
    services: {
      ...external.services,
      functions,
      http: new HttpPosts(config, http, queues),
      influx: clusters,
    },
    queues,
    clusters,
    functions,
    external,
    forgetTask: userDefined.forgetTask,
  };
}

export function mutedServices(
  { http, influx }: Workshop['services'],
  topics: Pick<AlertService, 'serverInfo'> & { readonly forcesChangesOnly: boolean },
): Muted {
  const alerts: AlertService = {
    serverInfo: topics.serverInfo,
    open: () => ({
      forcesChangesOnly: topics.forcesChangesOnly,
      openAlert: () => undefined,
      collect() {},
      close() {},
    }),
  };
  return { ...dryOutputs(http, influx), alerts };
}
