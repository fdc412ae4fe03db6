import { messageOf } from '../../../pipeline/errors.js';
import type { EdgeType, Graph } from '../../../pipeline/graph/graph.js';
import type { Duration } from '../../../pipeline/model/duration.js';
import type { Time } from '../../../pipeline/model/time.js';
import { RecordingFolder } from '../../../store/recordings/folder.js';
import { Refused, Unavailable } from '../../errors.js';
import { Rehearsal } from '../../journal/rehearsal.js';
import { journalSection } from '../../journal/section.js';
import { Past } from '../../recordings/past.js';
import { replayFolderOf } from '../../recordings/section.js';
import { play } from '../../replays/playback.js';
import { compileDefinition, type DefinitionChanges } from '../../tasks/definition.js';
import type { InsightParts } from '../parts.js';
import { type Changes, changesBetween } from './changes.js';
import { GivingWay } from './giving-way.js';
import { type VersionResult, Witness } from './witness.js';

const MOST_AT_ONCE = 2;
const NO_TASK = { id: 'backtest', script: '', dbrps: [], vars: [] };

export interface BacktestRequest extends DefinitionChanges {
  readonly task?: string | undefined;
  readonly past: Duration;
}

interface Range {
  readonly start: Time;
  readonly stop: Time;
}

export interface Backtest {
  readonly type: EdgeType;
  readonly asked: Range;
  readonly covered: Range | null;
  readonly old: VersionResult | undefined;
  readonly new: VersionResult | undefined;
  readonly changes: Changes | undefined;
}

interface Trial {
  readonly taskId: string;
  readonly graph: Graph;
  readonly range: Range;
  readonly signal: AbortSignal;
}

interface Outcome {
  readonly result: VersionResult;
  /** Undefined if there was no history. */
  readonly start: Time | undefined;
}

/** Runs copies of tasks on the past. Nothing is sent out. */
export class Backtests {
  private running = 0;

  constructor(private readonly parts: InsightParts) {}

  async run(request: BacktestRequest, signal: AbortSignal): Promise<Backtest> {
    const graphs = this.graphsOf(request);
    const type = graphs.findLast(Boolean)?.type ?? 'stream';
    const now = this.parts.clock.now();
    const asked = { start: now.minus(request.past), stop: now };
    const [old, edited] = await this.tryAll(graphs, {
      taskId: request.task ?? NO_TASK.id,
      range: asked,
      signal,
    });
    const start = (edited ?? old)?.start;
    return {
      type,
      asked,
      covered: start ? { start, stop: now } : null,
      old: old?.result,
      new: edited?.result,
      changes: old && edited && changesBetween(old.result, edited.result),
    };
  }

  /** The old version and the new. */
  private graphsOf({ task, ...changes }: BacktestRequest): (Graph | undefined)[] {
    if (task === undefined && changes.script === undefined)
      throw new Refused('a backtest needs a task, a script or both');
    const stored = task === undefined ? undefined : this.parts.tasks.get(task).record;
    const isEdited = (changes.script ?? changes.vars ?? changes.dbrps) !== undefined;
    const compiler = { catalog: this.parts.catalog, clock: this.parts.clock };
    const edited = isEdited ? compileDefinition(stored ?? NO_TASK, changes, compiler) : undefined;
    if (task === undefined || !stored) return [undefined, edited];
    // A script that no longer compiles must not stand in the way of trying its repair.
    const old = edited ? this.parts.tasks.get(task).graph : compileDefinition(stored, {}, compiler);
    return [old, edited];
  }

  /** Side by side, so that they begin on the same history even while its oldest part is being dropped. */
  private async tryAll(
    graphs: readonly (Graph | undefined)[],
    common: Omit<Trial, 'graph'>,
  ): Promise<(Outcome | undefined)[]> {
    if (this.running >= MOST_AT_ONCE)
      throw new Unavailable(`${MOST_AT_ONCE} backtests are running; try again when one has ended`);
    this.running++;
    const ending = new AbortController();
    const signal = AbortSignal.any([common.signal, ending.signal]);
    const trials = graphs.map((graph) => graph && this.tryOne({ ...common, graph, signal }));
    try {
      return await Promise.all(trials);
    } catch (error) {
      if (common.signal.aborted) throw new Unavailable('the backtest was stopped');
      throw new Refused(`the backtest failed: ${messageOf(error)}`, { cause: error });
    } finally {
      ending.abort();
      await Promise.allSettled(trials);
      this.running--;
    }
  }

  private tryOne(trial: Trial): Promise<Outcome> {
    const witness = new Witness(this.parts.muted.alerts);
    return trial.graph.type === 'stream' ? this.onJournal(trial, witness) : this.onInfluxDB(trial, witness);
  }

  private async onJournal({ taskId, graph, range, signal }: Trial, witness: Witness): Promise<Outcome> {
    const { journal, catalog, muted, ingest, config } = this.parts;
    if (!config.get(journalSection).enabled)
      throw new Error('there is no history, as [journal] is not enabled');
    const rehearsal = await Rehearsal.start({
      ...{ journal, catalog, taskId, graph, since: range.start, until: range.stop },
      services: { ...muted, alerts: witness.alerts },
      slices: new GivingWay(ingest, signal),
    });
    try {
      witness.plot.watch(rehearsal.task);
      await rehearsal.catchUp();
      await rehearsal.reach(range.stop);
      await rehearsal.task.caughtUp();
      return { result: witness.result(rehearsal.task), start: rehearsal.firstTime };
    } finally {
      rehearsal.task.release();
    }
  }

  private async onInfluxDB({ taskId, graph, range, signal }: Trial, witness: Witness): Promise<Outcome> {
    const { clusters, config, catalog, muted, ingest, clock } = this.parts;
    const past = new Past(clusters, new RecordingFolder(replayFolderOf(config)), clock);
    const slices = new GivingWay(ingest, signal);
    const task = await play(past.ofTask(graph, range, signal), {
      ...{ taskId, graph, catalog, signal },
      host: { clock, services: { ...muted, alerts: witness.alerts }, log() {} },
      clock: 'fast',
      keepsTimes: true,
      onStart: (copy) => witness.plot.watch(copy),
      catchUp: () => slices.rest(),
    });
    return { result: witness.result(task), start: range.start };
  }
}
