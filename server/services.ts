import { type Clock, repeat } from '../pipeline/clock.js';
import type { Catalog } from '../pipeline/graph/catalog.js';
import { type Duration, SECOND } from '../pipeline/model/duration.js';
import type { Ids } from '../store/data-folder.js';
import type { RecordingFolder } from '../store/recordings/folder.js';
import type { WholeStore } from '../store/store.js';
import { Access } from './access/access.js';
import { Alerts } from './alerts/alerts.js';
import { parseAddress } from './config/checks.js';
import type { Config, ConfigSource } from './config/config.js';
import { LiveConfig } from './config/live-config.js';
import { httpSection } from './config/sections/http.js';
import { restrictSection } from './config/sections/restrict.js';
import { topLevel } from './config/sections/top-level.js';
import type { Permit } from './delivery/outbox.js';
import type { Execution, ExecutionSetup, Writer } from './execution.js';
import type { InputParts } from './inputs/input.js';
import { createInputs, type InputPorts, type Inputs } from './inputs/inputs.js';
import { Insight } from './insight/insight.js';
import { LoadFolder } from './load/load-folder.js';
import type { Log } from './log.js';
import { HttpClient } from './net/http-client.js';
import { Statistics } from './operations/statistics.js';
import { startStatsStream } from './operations/stats-stream.js';
import { Storage } from './operations/storage.js';
import { openReplaying, type Replaying } from './replays/open.js';
import { ServiceTests } from './service-tests.js';
import { NodeAccess } from './tasks/node-access.js';
import { Tasks } from './tasks/tasks.js';
import { mutedServices, openWorkshop } from './workshop.js';

const THROUGHPUT_INTERVAL = 2 * SECOND;

/** Where the services keep their data and run their tasks: one machine, or a cluster. */
export interface Site<Live extends Execution> {
  readonly store: WholeStore;
  readonly ids: Ids;
  readonly recordings: RecordingFolder;
  readonly mayDeliver?: Permit;
  /** Brings what `Live` shows of the tasks up to date, if that does not happen by itself. */
  refresh?(live: Live): Promise<void>;
  ports(parts: InputParts): InputPorts;
  openExecution(setup: ExecutionSetup): Promise<Live>;
}

/** The services, wired together and running. */
export interface Server<Live extends Execution = Execution>
  extends Pick<Replaying, 'recordings' | 'replays'> {
  readonly config: LiveConfig;
  readonly log: Log;
  readonly clock: Clock;
  readonly ids: Ids;
  readonly access: Access;
  readonly catalog: Catalog;
  readonly tasks: Tasks;
  readonly nodes: NodeAccess;
  readonly ingest: Writer;
  readonly live: Live;
  readonly durability: Awaited<ReturnType<Live['recover']>>;
  readonly alerts: Alerts;
  readonly insight: Insight;
  readonly serviceTests: ServiceTests;
  readonly inputs: Inputs;
  readonly loadFolder: LoadFolder;
  readonly statistics: Statistics;
  readonly storage: Storage;
  reloadSideloads(): Promise<void>;
  /** Lets the points that were accepted run through, saves the tasks, and sends what is queued for `grace` at most. */
  close(grace?: Duration): Promise<void>;
}

export async function startServices<Live extends Execution>(
  file: Config,
  site: Site<Live>,
  log: Log,
  clock: Clock,
): Promise<Server<Live>> {
  const { store, ids } = site;
  const config = await LiveConfig.load(file, store, log);
  const http = new HttpClient(config.get(restrictSection)['blacklist-cidrs']);
  const basics = { config, log, clock, http };
  const access = await Access.open(basics, store);
  const serverInfo = { hostname: config.get(topLevel).hostname, ...ids };
  const alerts = new Alerts(basics, store, serverInfo, ownUrl(config), site.mayDeliver);
  const workshop = await openWorkshop(basics, store);
  const { catalog, services, clusters, external } = workshop;
  const live = await site.openExecution({ ...basics, catalog, alerts, services });
  const { engine, ingest, journal } = live;
  const tasks = new Tasks({
    store,
    runs: live.runs,
    compiler: { catalog, clock },
    log,
    warmedUp: live.warmedUp,
    onStopped: workshop.forgetTask,
    onRemoved: (id) => alerts.forgetTask(id),
  });
  const parts = { ...basics, store, ids, catalog, clusters, engine, ingest, journal, tasks, alerts };
  const inputs = createInputs({ ...parts, tokens: access.subscriptionTokens }, site.ports(parts));
  const loadFolder = new LoadFolder({ ...parts, handlers: alerts.handlers });
  const replaying = openReplaying({
    ...parts,
    folder: site.recordings,
    functions: workshop.functions,
    external: external.services,
  });

  await alerts.load();
  const durability = (await live.recover()) as Server<Live>['durability'];
  await tasks.load();
  await loadFolder.load();
  await replaying.load();
  alerts.start();
  config.onChange(() => alerts.configChanged());
  const stopSampling = repeat(clock, clock.now(), THROUGHPUT_INTERVAL, () => tasks.sampleThroughput());
  const statistics = new Statistics({ ...parts, inputs, loadFolder, durability });
  const stopStatsStream = startStatsStream({
    ...parts,
    statistics,
    refresh: async () => site.refresh?.(live),
  });

  async function close(grace = config.get(httpSection)['shutdown-timeout']): Promise<void> {
    stopSampling();
    stopStatsStream();
    statistics.close();
    await Promise.all([loadFolder.close(), inputs.close(), replaying.close()]);
    await tasks.close();
    alerts.stopTimers();
    const deadline = clock.now().plus(grace);
    await durability.close(deadline);
    await Promise.all([workshop.queues.close(deadline), alerts.close(deadline)]);
    await http.close();
    await store.close();
  }
  return {
    ...{ config, log, clock, ids, access, catalog, tasks, ingest, live, durability, alerts },
    ...{ inputs, loadFolder, statistics, close },
    nodes: new NodeAccess(tasks, live),
    insight: new Insight({ ...parts, muted: mutedServices(services, alerts.channels) }),
    serviceTests: new ServiceTests(config, alerts.sender, clusters),
    storage: new Storage(store, log),
    recordings: replaying.recordings,
    replays: replaying.replays,
    reloadSideloads: external.reloadSideloads,
  };
}

/** The API's address as other machines know it. */
function ownUrl(config: ConfigSource): string {
  const http = config.get(httpSection);
  const scheme = http['https-enabled'] ? 'https' : 'http';
  return `${scheme}://${config.get(topLevel).hostname}:${parseAddress(http['bind-address'])?.port}`;
}
