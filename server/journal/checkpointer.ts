import { messageOf } from '../../pipeline/errors.js';
import { MILLISECOND } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import { NodeErrors } from '../../pipeline/run/node-errors.js';
import type { Checkpoint } from '../../store/journal/checkpoint.js';
import { syncMarkTable } from '../../store/raised-table.js';
import { put } from '../../store/store.js';
import type { JournalParts } from './parts.js';
import { journalSection } from './section.js';

/** A recovery does the work since the checkpoint again, so this bounds how long it takes. */
export const MOST_WORK_MS = 3000;
/** At rest, checkpoints take no more than one part in so many of the time. */
export const REST_PER_CHECKPOINT = 30;

export interface LastCheckpoint {
  readonly position: number;
  readonly bytes: number;
  readonly tookMs: number;
}

/** Decides when the tasks' state is saved, and saves it. */
export class Checkpointer {
  readonly failures: NodeErrors;
  last: LastCheckpoint;
  private lastTry: Time;
  private workAtLastTry = 0;
  private underWay: Promise<unknown> | undefined;

  constructor(
    private readonly parts: JournalParts,
    position: number,
  ) {
    const { clock, log } = parts;
    this.failures = new NodeErrors(clock, (fields) =>
      log.write('error', 'cannot write a checkpoint', fields),
    );
    this.lastTry = clock.now();
    this.last = { position, bytes: 0, tookMs: 0 };
  }

  takeIfDue(): void {
    const { config, clock, journal, timeline } = this.parts;
    const settings = config.get(journalSection);
    const work = this.work - this.workAtLastTry;
    if (this.underWay || (work === 0 && timeline.position === this.last.position)) return;
    const rest = Math.max(
      Number(settings['checkpoint-interval']),
      REST_PER_CHECKPOINT * this.last.tookMs * MILLISECOND,
    );
    const hasRested = Math.abs(Number(clock.now().since(this.lastTry))) >= rest;
    const holdsJournal = journal.bytesAfter(this.last.position) > settings['max-size'];
    if (hasRested || work >= MOST_WORK_MS || holdsJournal) void this.take();
  }

  /** A failure is reported, and the last checkpoint then stays in force. */
  async take(): Promise<void> {
    while (this.underWay) await this.underWay;
    const done = this.write().catch((error) => this.failures.add(new Error(messageOf(error))));
    this.underWay = done.then(() => {
      this.underWay = undefined;
    });
    await done;
  }

  /** The milliseconds that the tasks have been busy. */
  private get work(): number {
    return this.parts.ingest.busyMs + this.parts.timeline.clock.busyMs;
  }

  private async write(): Promise<void> {
    const { timeline, checkpoints, raised } = this.parts;
    const checkpoint = await timeline.inTurn(() => this.capture());
    await this.secureThePast();
    const start = performance.now();
    const bytes = await checkpoints.save(checkpoint);
    this.last = {
      position: checkpoint.head.position,
      bytes,
      tookMs: performance.now() - start,
    };
    raised.forgetBefore(checkpoint.head);
  }

  private async capture(): Promise<Checkpoint> {
    const { timeline, raised, ingest, runs, clock } = this.parts;
    const time = timeline.clock.now();
    // Timers that are due at this very time belong before the cut.
    await timeline.clock.reach(time);
    this.lastTry = clock.now();
    this.workAtLastTry = this.work;
    const head = { position: timeline.position, time, ...raised.cut(), unanswered: ingest.unanswered.save() };
    return { head, runs: await runs.capture() };
  }

  /** Nothing before a checkpoint is raised again, so no power cut may take it once the checkpoint stands. */
  private async secureThePast(): Promise<void> {
    const { journal, writes, clock } = this.parts;
    if (!(await writes.written())) throw new Error('the alerts that it covers are not stored yet');
    await Promise.all([
      journal.sync(),
      writes.store.commit([put(syncMarkTable, '', clock.now())], { sync: true }),
    ]);
  }
}
