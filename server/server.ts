import { type Clock, repeat } from '../pipeline/clock.js';
import type { Catalog } from '../pipeline/graph/catalog.js';
import { SECOND } from '../pipeline/model/duration.js';
import { type DataFolder, openDataFolder } from '../store/data-folder.js';
import { Access } from './access/access.js';
import { Alerts } from './alerts/alerts.js';
import { catalogOf } from './catalog.js';
import { parseAddress } from './config/checks.js';
import type { Config, ConfigSource } from './config/config.js';
import { LiveConfig } from './config/live-config.js';
import { functionsSection } from './config/sections/functions.js';
import { httpSection } from './config/sections/http.js';
import { restrictSection } from './config/sections/restrict.js';
import { topLevel } from './config/sections/top-level.js';
import { openExternalSystems } from './external/systems.js';
import { checkDisabledKinds } from './handlers/check-disabled.js';
import { Clusters } from './influx/clusters.js';
import type { Ingest } from './ingest.js';
import { createInputs, type Inputs } from './inputs/inputs.js';
import { Insight } from './insight/insight.js';
import type { Durability } from './journal/durability.js';
import { openLive } from './journal/open.js';
import type { Timeline } from './journal/timeline.js';
import { warmedUp } from './journal/warm-start.js';
import { LoadFolder } from './load/load-folder.js';
import type { Log } from './log.js';
import { HttpClient } from './net/http-client.js';
import { HttpPosts } from './net/http-posts.js';
import { SendQueues } from './net/send-queue.js';
import { Statistics } from './operations/statistics.js';
import { startStatsStream } from './operations/stats-stream.js';
import { restoreIfPlaced, Storage } from './operations/storage.js';
import { openReplaying, type Replaying } from './replays/open.js';
import { ServiceTests } from './service-tests.js';
import { Tasks } from './tasks/tasks.js';
import { loadUserDefined } from './udf/load.js';
import { Functions } from './v01/functions.js';

const THROUGHPUT_INTERVAL = 2 * SECOND;

/** The services, wired together and running. */
export interface Server extends Pick<Replaying, 'recordings' | 'replays'> {
  readonly config: LiveConfig;
  readonly log: Log;
  readonly clock: Clock;
  readonly ids: Pick<DataFolder, 'clusterId' | 'serverId'>;
  readonly access: Access;
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly ingest: Ingest;
  readonly durability: Durability;
  readonly timeline: Timeline;
  readonly alerts: Alerts;
  readonly insight: Insight;
  readonly serviceTests: ServiceTests;
  readonly inputs: Inputs;
  readonly loadFolder: LoadFolder;
  readonly statistics: Statistics;
  readonly storage: Storage;
  reloadSideloads(): Promise<void>;
  /** Lets the points that were accepted run through, saves the tasks, and sends what is queued. */
  close(): Promise<void>;
}

export async function openServer(file: Config, log: Log, clock: Clock): Promise<Server> {
  checkDisabledKinds(file);
  await restoreIfPlaced(file, log);
  const folder = await openDataFolder(file.get(topLevel).data_dir, (problem) => log.write('error', problem));
  try {
    return await startServices(await LiveConfig.load(file, folder.store, log), folder, log, clock);
  } catch (error) {
    await folder.store.close();
    throw error;
  }
}

async function startServices(
  config: LiveConfig,
  folder: DataFolder,
  log: Log,
  clock: Clock,
): Promise<Server> {
  const { store, clusterId, serverId } = folder;
  const http = new HttpClient(config.get(restrictSection)['blacklist-cidrs']);
  const basics = { config, log, clock, http };
  const access = await Access.open(basics, store);
  const queues = new SendQueues(clock);
  const clusters = new Clusters(config, http, queues);
  const alerts = new Alerts(
    basics,
    store,
    { hostname: config.get(topLevel).hostname, clusterId, serverId },
    ownUrl(config),
  );
  const userDefined = await loadUserDefined(basics, store);
  const functions = new Functions(config.get(functionsSection), clock);
  const external = openExternalSystems(basics);
  const catalog = catalogOf(config, functions, userDefined);
  const services = {
    ...external.services,
    functions,
    http: new HttpPosts(config, http, queues),
    influx: clusters,
  };
  const live = await openLive({ ...basics, folder, catalog, alerts, services });
  const { engine, ingest, runs } = live;
  const tasks = new Tasks({
    store,
    runs,
    compiler: { catalog, clock },
    log,
    warmedUp: (run, past) => warmedUp(live, run, past),
    onStopped: (id) => userDefined.forgetTask(id),
    onRemoved: (id) => alerts.forgetTask(id),
  });

  const inputs = createInputs({ ...basics, folder, ingest, clusters, tokens: access.subscriptionTokens });
  const loadFolder = new LoadFolder({ ...basics, store, tasks, handlers: alerts.handlers });
  const replaying = openReplaying({
    ...basics,
    store,
    engine,
    catalog,
    tasks,
    alerts,
    clusters,
    functions,
    external: external.services,
  });

  await alerts.load();
  const durability = await live.recover();
  await tasks.load();
  await loadFolder.load();
  await replaying.load();
  alerts.start();
  config.onChange(() => alerts.configChanged());
  const stopSampling = repeat(clock, clock.now(), THROUGHPUT_INTERVAL, () => tasks.sampleThroughput());
  const ids = { clusterId, serverId };
  const statistics = new Statistics({
    ...basics,
    ids,
    engine,
    tasks,
    alerts,
    inputs,
    loadFolder,
    durability,
  });
  const stopStatsStream = startStatsStream({ ...basics, statistics, engine, ingest });

  async function close(): Promise<void> {
    stopSampling();
    stopStatsStream();
    statistics.close();
    await Promise.all([loadFolder.close(), inputs.close(), replaying.close()]);
    await tasks.close();
    alerts.stopTimers();
    const deadline = clock.now().plus(config.get(httpSection)['shutdown-timeout']);
    await durability.close(deadline);
    await Promise.all([queues.close(deadline), alerts.close(deadline)]);
    await http.close();
    await store.close();
  }
  const serviceTests = new ServiceTests(config, alerts.sender, clusters);
  return {
    config,
    log,
    clock,
    ids,
    access,
    catalog,
    tasks,
    ingest,
    durability,
    timeline: live.timeline,
    alerts,
    insight: new Insight({ ...live, catalog, tasks, alerts, clusters, http }),
    serviceTests,
    inputs,
    loadFolder,
    statistics,
    storage: new Storage(store, log),
    recordings: replaying.recordings,
    replays: replaying.replays,
    reloadSideloads: external.reloadSideloads,
    close,
  };
}

/** The API's address as other machines know it. */
function ownUrl(config: ConfigSource): string {
  const http = config.get(httpSection);
  const scheme = http['https-enabled'] ? 'https' : 'http';
  return `${scheme}://${config.get(topLevel).hostname}:${parseAddress(http['bind-address'])?.port}`;
}
