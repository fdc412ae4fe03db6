import { messageOf } from '../../pipeline/errors.js';
import { touchesOtherTasks } from '../../pipeline/run/plan.js';
import type { Snapshot } from '../../pipeline/run/saved-task.js';
import type { Checkpoint } from '../../store/journal/checkpoint.js';
import type { Entry, SwapEntry } from '../../store/journal/journal.js';
import type { RunRecord } from '../../store/tasks-table.js';
import { Slices } from '../slices.js';
import { type Compiler, compileDefinition } from '../tasks/definition.js';
import type { Muted } from '../workshop.js';
import type { JournalParts } from './parts.js';
import { journalSection } from './section.js';

export interface RecoveryParts extends JournalParts {
  readonly compiler: Compiler;
  readonly muted: Muted;
}

/** Brings the runs to where they were: it restores the checkpoint, and plays the journal from there. */
export class Recovery {
  private entryCount = 0;

  constructor(
    private readonly parts: RecoveryParts,
    /** The ids of the runs that the stored tasks name. */
    private readonly current: ReadonlySet<string>,
  ) {}

  async run(checkpoint: Checkpoint | undefined): Promise<void> {
    const { timeline, runs, raised, ingest, log } = this.parts;
    const start = performance.now();
    const lastEventAt = await raised.load(checkpoint?.head);
    if (checkpoint) {
      await this.restore(checkpoint);
      await this.playJournal();
      // Timers leave no entry, so only their events show how far the clock had come.
      if (lastEventAt) await timeline.clock.reach(lastEventAt);
    }
    ingest.unanswered.inherit();
    const ended = runs.list().filter(({ record }) => !this.current.has(record.id));
    for (const { record } of ended) runs.remove(record.id)?.task.release();
    raised.stopExpecting((run) => !runs.find(run));
    await timeline.goLive();
    await runs.swap([], ended);
    if (this.entryCount === 0) return;
    const took = `${((performance.now() - start) / 1000).toFixed(2)}s`;
    log.write('info', 'recovered from the journal', {
      entries: this.entryCount,
      tasks: runs.list().length,
      took,
    });
  }

  private async restore({ head, runs }: Checkpoint): Promise<void> {
    const { timeline, ingest } = this.parts;
    timeline.position = head.position;
    timeline.clock.jumpTo(head.time);
    ingest.unanswered.restore(head.unanswered);
    for (const { run, snapshot } of runs) await this.start(run, snapshot);
  }

  private async playJournal(): Promise<void> {
    const { journal, timeline, runs, log } = this.parts;
    const slices = new Slices();
    const reportLoss = (err: string): void =>
      log.write('error', 'writes are missing from the journal', { err });
    if (this.isJournalMissing()) reportLoss('it is empty, so the tasks go on from the checkpoint alone');
    for await (const { position, entry } of journal.read({ after: timeline.position })) {
      // What the lost entries held is not known, so their time must not pass for silence.
      const followsLoss = position > timeline.position + 1;
      if (followsLoss) {
        reportLoss(`it lacks entries from ${timeline.clock.now()} to ${entry.time}`);
        await timeline.applyDowntime({ from: timeline.clock.now(), time: entry.time });
      }
      timeline.position = position;
      // An entry that failed the first time must not keep the server from ever starting again.
      await this.apply(entry, position).catch((error) =>
        reportLoss(`entry ${position} failed: ${messageOf(error)}`),
      );
      this.entryCount++;
      if (!slices.isOver) continue;
      await Promise.all(runs.list().map(({ task }) => task.caughtUp()));
      await slices.rest();
    }
  }

  /** It may also be empty because all in it has grown too old. */
  private isJournalMissing(): boolean {
    const { journal, timeline, config, clock } = this.parts;
    const settings = config.get(journalSection);
    const isRecent = clock.now().since(timeline.clock.now()) < settings['max-age'];
    return settings.enabled && isRecent && timeline.position > 0 && journal.bytes === 0;
  }

  private async apply(entry: Entry, position: number): Promise<void> {
    const { timeline, ingest, runs } = this.parts;
    if (entry.kind === 'answered') return ingest.unanswered.answered(entry.upTo);
    if (entry.kind === 'downtime') {
      if (entry.isRestart) ingest.unanswered.inherit();
      return timeline.applyDowntime(entry);
    }
    await timeline.clock.reach(entry.time);
    if (entry.kind === 'write') await ingest.deliver(entry, position);
    else if (entry.kind === 'swap') await this.swap(entry);
    else runs.find(entry.run)?.task.forgetGroups(entry.groups);
  }

  private async swap({ started, stopped }: SwapEntry): Promise<void> {
    const replaced = [...stopped, ...started.map(({ run }) => run.id)];
    for (const id of replaced) this.parts.runs.remove(id)?.task.release();
    for (const { run, state } of started) await this.start(run, state);
  }

  /** A run that has ended since matters only for what it did to other tasks. */
  private async start(record: RunRecord, snapshot: Snapshot): Promise<void> {
    const { runs, compiler, muted, log } = this.parts;
    const isCurrent = this.current.has(record.id);
    try {
      const graph = compileDefinition(record, {}, compiler);
      if (!isCurrent && !touchesOtherTasks(graph, compiler.catalog)) return;
      runs.add(await runs.prepare(record, graph, { snapshot, services: isCurrent ? {} : muted }));
    } catch (error) {
      log.write('error', 'cannot restore a task', { task: record.taskId, err: messageOf(error) });
    }
  }
}
