import type { AlertService } from '../../pipeline/alert/service.js';
import type { Catalog } from '../../pipeline/graph/catalog.js';
import { Engine } from '../../pipeline/run/engine.js';
import type { Host, Services } from '../../pipeline/run/services.js';
import type { DataFolder } from '../../store/data-folder.js';
import type { Alerts } from '../alerts/alerts.js';
import { RaisedEvents } from '../alerts/raised-events.js';
import type { Basics } from '../basics.js';
import { Ingest } from '../ingest.js';
import { dryOutputs } from '../replays/dry-run.js';
import { Durability } from './durability.js';
import type { RecoveryParts } from './recovery.js';
import { Runs } from './runs.js';
import { journalSection } from './section.js';
import { Timeline } from './timeline.js';

interface LiveSetup extends Basics {
  readonly folder: DataFolder;
  readonly catalog: Catalog;
  readonly alerts: Alerts;
  readonly services: Services & Required<Pick<Services, 'http' | 'influx'>>;
}

/** The engine of the live tasks, with its journal. */
export interface Live extends RecoveryParts {
  readonly engine: Engine;
  /** Comes after the alerts are loaded, and before the tasks are. */
  recover(): Promise<Durability>;
}

export async function openLive({ folder, catalog, alerts, services, ...basics }: LiveSetup): Promise<Live> {
  const { config, clock, log } = basics;
  const settings = config.get(journalSection);
  const { checkpoints } = folder;
  let checkpoint = await checkpoints.load();
  const retention = { mostBytes: settings['max-size'], longest: settings['max-age'] };
  const journal = await folder.openJournal(retention, checkpoint?.head.position ?? 0);
  const timeline: Timeline = new Timeline({
    journal: settings.enabled ? journal : undefined,
    syncsBeforeAnswer: settings['sync-before-answer'],
    wall: clock,
    log,
    onDowntime: (gap) => runs.skipDowntime(gap),
  });
  const host: Host = {
    clock: timeline.clock,
    services,
    log: (level, message, fields) => log.write(level, message, { service: 'kapacitor', ...fields }),
    stopwatch: () => performance.now(),
    isRecovering: () => timeline.isRecovering,
  };
  const engine = new Engine(catalog, host);
  const raised = new RaisedEvents(alerts.channels, alerts.writes, timeline.clock, settings.enabled);
  const runs = new Runs({ engine, timeline, raised, log });
  const parts: RecoveryParts = {
    ...basics,
    ...{ journal, checkpoints, timeline, runs, raised, writes: alerts.writes },
    ingest: new Ingest(engine, timeline, () => alerts.stored()),
    compiler: { catalog, clock: timeline.clock },
    muted: { ...dryOutputs(services.http, services.influx), alerts: unheard(alerts) },
  };
  async function recover(): Promise<Durability> {
    const loaded = checkpoint;
    // It holds the whole file.
    checkpoint = undefined;
    return Durability.recover(parts, loaded);
  }
  return { ...parts, engine, recover };
}

function unheard({ channels }: Alerts): AlertService {
  return {
    serverInfo: channels.serverInfo,
    open: () => ({
      forcesChangesOnly: channels.forcesChangesOnly,
      openAlert: () => undefined,
      collect() {},
      close() {},
    }),
  };
}
