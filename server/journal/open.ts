import { Engine } from '../../pipeline/run/engine.js';
import type { Host } from '../../pipeline/run/services.js';
import type { DataFolder } from '../../store/data-folder.js';
import type { RunRecord } from '../../store/tasks-table.js';
import { RaisedEvents } from '../alerts/raised-events.js';
import { NotFound } from '../errors.js';
import type { Execution, ExecutionSetup } from '../execution.js';
import { Ingest } from '../ingest.js';
import { localNodes, type RunNodes } from '../tasks/run-nodes.js';
import { mutedServices } from '../workshop.js';
import { Durability } from './durability.js';
import type { RecoveryParts } from './recovery.js';
import { type Run, Runs } from './runs.js';
import { journalSection } from './section.js';
import { Timeline } from './timeline.js';
import { warmedUp } from './warm-start.js';

/** The engine of the live tasks, with its journal. */
export interface Live extends Execution {
  recover(): Promise<Durability>;
}

export async function openLive(
  { catalog, alerts, services, ...basics }: ExecutionSetup,
  folder: DataFolder,
): Promise<Live> {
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
    muted: mutedServices(services, alerts.channels),
  };
  async function recover(): Promise<Durability> {
    const loaded = checkpoint;
    // It holds the whole file.
    checkpoint = undefined;
    return Durability.recover(parts, loaded);
  }
  return {
    ...{ runs, engine, journal, recover },
    ingest: parts.ingest,
    nodesOf: (run) => nodesOf(run, engine, parts),
    warmedUp: (run: Run, past) => warmedUp(parts, run, past),
  };
}

function nodesOf({ id, taskId }: RunRecord, engine: Engine, parts: RecoveryParts): RunNodes {
  const { runs, timeline, clock, compiler } = parts;
  const task = runs.find(id)?.task;
  if (!task) throw new NotFound(`task ${taskId} is not running`);
  async function forgetGroups(groups: string[]): Promise<void> {
    await timeline.change(
      (time) => ({ kind: 'forget', time, run: id, groups }),
      () => task?.forgetGroups(groups),
    );
    await timeline.secured();
  }
  return localNodes(taskId, task, { engine, clock, catalog: compiler.catalog, forgetGroups });
}
