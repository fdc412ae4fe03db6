import { type CancelTimer, repeat } from '../../pipeline/clock.js';
import { MINUTE, SECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Checkpoint } from '../../store/journal/checkpoint.js';
import { tasksTable } from '../../store/tasks-table.js';
import type { Upkeep } from '../execution.js';
import type { Statistic } from '../operations/statistic.js';
import { Checkpointer } from './checkpointer.js';
import { Recovery, type RecoveryParts } from './recovery.js';
import { journalSection } from './section.js';

/** How long tasks have to raise again what waits for an agent or, longer, for an InfluxDB that comes up late. */
export const EXPECTS_EVENTS_FOR = { stream: MINUTE, batch: 15 * MINUTE };
/** How long a client has to send again the write that a crash left unanswered. */
const EXPECTS_WRITES_FOR = 10 * MINUTE;
/** Each step that a due checkpoint waits adds to a recovery. */
const CHECKPOINT_STEP = SECOND / 4;

/** Takes the runs through the server's life: recovery, upkeep once a second, and the last checkpoint. */
export class Durability implements Upkeep {
  private readonly timers: CancelTimer[] = [];
  private upkeep: Promise<unknown> | undefined;

  private constructor(
    private readonly parts: RecoveryParts,
    readonly checkpointer: Checkpointer,
  ) {}

  static async recover(parts: RecoveryParts, checkpoint: Checkpoint | undefined): Promise<Durability> {
    const current = new Set<string>();
    for await (const [, { run }] of parts.writes.store.entries(tasksTable)) {
      if (run) current.add(run.id);
    }
    await new Recovery(parts, current).run(checkpoint);
    const durability = new Durability(parts, new Checkpointer(parts, checkpoint?.head.position ?? 0));
    await durability.start(checkpoint !== undefined);
    return durability;
  }

  statistics(): Statistic[] {
    const { journal, timeline, clock } = this.parts;
    const { last, failures } = this.checkpointer;
    const values = {
      bytes: journal.bytes,
      history_seconds: Math.round(Number(clock.now().since(journal.oldestTime ?? clock.now())) / SECOND),
      write_errors: timeline.failures.count,
      checkpoint_bytes: last.bytes,
      checkpoint_errors: failures.count,
    };
    return [{ name: 'journal', tags: {}, values }];
  }

  /** Stops the runs and saves their state. Until `deadline`, their outputs get to send what they have. */
  async close(deadline: Time): Promise<void> {
    const { timeline, runs, ingest, journal } = this.parts;
    for (const cancel of this.timers) cancel();
    await timeline.close();
    await Promise.all([this.upkeep, this.suspendRuns(deadline)]);
    ingest.unanswered.answered(timeline.position);
    await this.checkpointer.take();
    for (const { task } of runs.list()) task.release();
    await journal.close().catch((error) => timeline.failures.add(error));
  }

  private suspendRuns(deadline: Time): Promise<unknown> {
    const { runs, clock } = this.parts;
    return new Promise((resolve) => {
      const cancel = clock.at(deadline, () => resolve(undefined));
      void Promise.all(runs.list().map(({ task }) => task.suspend()))
        .finally(cancel)
        .then(resolve);
    });
  }

  private async start(hasCheckpoint: boolean): Promise<void> {
    const { config, clock, raised, runs, ingest, checkpoints } = this.parts;
    const { enabled } = config.get(journalSection);
    // Without a journal the checkpoint is out of date at once, and with one a recovery needs it to start from.
    if (!enabled) await checkpoints.clear();
    else if (!hasCheckpoint) await this.checkpointer.take();
    const now = clock.now();
    const isBatch = (run: string): boolean => runs.find(run)?.task.graph.type === 'batch';
    this.timers.push(
      clock.at(now.plus(EXPECTS_EVENTS_FOR.stream), () => raised.stopExpecting((run) => !isBatch(run))),
      clock.at(now.plus(EXPECTS_EVENTS_FOR.batch), () => raised.stopExpecting(() => true)),
      clock.at(now.plus(EXPECTS_WRITES_FOR), () => ingest.unanswered.settle()),
      repeat(
        clock,
        now.plus(CHECKPOINT_STEP),
        CHECKPOINT_STEP,
        () => enabled && this.checkpointer.takeIfDue(),
      ),
      repeat(clock, now.plus(SECOND), SECOND, () => {
        this.parts.writes.retry();
        this.upkeep ??= this.syncAndTrim(enabled);
      }),
    );
  }

  private async syncAndTrim(isEnabled: boolean): Promise<void> {
    const { journal, timeline, clock } = this.parts;
    const needed = isEnabled ? this.checkpointer.last.position : timeline.position;
    // A full disk may need the trimming just when the sync fails.
    const outcomes = await Promise.allSettled([journal.sync(), journal.trim(needed, clock.now())]);
    for (const outcome of outcomes) {
      if (outcome.status === 'rejected') timeline.failures.add(outcome.reason);
    }
    this.upkeep = undefined;
  }
}
