import { z } from 'zod';
import type { Clock } from '../clock.js';
import { PointError } from '../errors.js';
import type { Barrier } from '../model/batch.js';
import { saved } from '../model/saved.js';
import type { Group } from '../model/series.js';
import { Pacer, STOP_GRACE, within } from '../pacer.js';
import { Queue } from '../queue.js';
import type { NodeContext, Operator } from './operator.js';

const MOST_WAITING = 10_000;

/** What an answer leads to. It runs in one go with the job's removal, so that no snapshot falls between the two. */
export type Conclusion = () => 'unfinished' | undefined;

export interface SerialWork<Job> {
  readonly schema: z.ZodType<Job>;
  /** The host's real clock, if a call may take time. */
  readonly clock: Clock | undefined;
  /** Does the job at once, or begins a call. A job that is saved during its call is begun again. */
  begin(job: Job): Promise<Conclusion> | undefined;
}

type Entry<Job> =
  { kind: 'job'; job: Job } | { kind: 'barrier'; barrier: Barrier } | { kind: 'deletion'; group: Group };

const savedBarrier = z.object({ group: saved.group, time: saved.time });

/** Does jobs one after the other, for a node that must wait for I/O and yet keep its order. They are saved with it. */
export class SerialQueue<Job> {
  /** What such a node does besides taking messages and finishing. */
  readonly hooks = {
    begin: () => this.start(),
    barrier: (barrier) => this.admit({ kind: 'barrier', barrier }),
    deletion: (group) => this.admit({ kind: 'deletion', group }),
    caughtUp: () => this.running && this.pacer.waitFor(() => this.drained()),
    suspend: () => this.suspend(),
    release: () => this.halt(),
  } satisfies Operator;
  /** The first is the one in hand. */
  private readonly entries = new Queue<Entry<Job>>();
  private readonly pacer: Pacer;
  private running: Promise<void> | undefined;
  private isActive = false;
  private isWorking = false;

  constructor(
    private readonly work: SerialWork<Job>,
    private readonly node: NodeContext,
  ) {
    this.pacer = new Pacer(node.isReplay ? undefined : work.clock);
    const entry = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('job'), job: work.schema }),
      z.object({ kind: z.literal('barrier'), barrier: savedBarrier }),
      z.object({ kind: z.literal('deletion'), group: saved.group }),
    ]);
    node.keep<Entry<Job>[]>(z.array(entry), {
      save: () => this.entries.toArray(),
      restore: (entries) => {
        for (const each of entries) this.entries.push(each);
      },
    });
  }

  /** Throws `PointError` if the queue is full. */
  add(job: Job): void {
    this.admit({ kind: 'job', job });
  }

  /** For a job that must not be dropped. */
  force(job: Job): void {
    this.entries.push({ kind: 'job', job });
    this.proceed();
  }

  async drained(): Promise<void> {
    while (this.running) await this.running;
  }

  private admit(entry: Entry<Job>): void {
    if (this.entries.size >= MOST_WAITING)
      throw new PointError(`${MOST_WAITING} messages are waiting already; this one is dropped`);
    this.entries.push(entry);
    this.proceed();
  }

  private start(): void {
    this.isActive = true;
    this.proceed();
  }

  private async suspend(): Promise<void> {
    await within(this.work.clock, STOP_GRACE, this.drained());
    this.halt();
  }

  /** The job in hand stays, and its answer is ignored. */
  private halt(): void {
    this.isActive = false;
  }

  private proceed(): void {
    if (this.isWorking) return;
    this.isWorking = true;
    while (this.isActive && !this.running) {
      const entry = this.entries.at(0);
      if (!entry) break;
      const call = this.begin(entry);
      if (call) this.running = this.conclude(call);
      else this.entries.shift();
    }
    this.isWorking = false;
  }

  private begin(entry: Entry<Job>): Promise<Conclusion> | undefined {
    try {
      if (entry.kind === 'job') return this.work.begin(entry.job);
      if (entry.kind === 'barrier') this.node.emitBarrier(entry.barrier);
      else this.node.emitDeletion(entry.group);
    } catch (error) {
      this.node.fail(error);
    }
    return undefined;
  }

  private async conclude(call: Promise<Conclusion>): Promise<void> {
    const conclusion = await call.catch(
      (error): Conclusion =>
        () =>
          void this.node.fail(error),
    );
    try {
      if (this.isActive && conclusion() !== 'unfinished') this.entries.shift();
    } catch (error) {
      this.entries.shift();
      this.node.fail(error);
    }
    this.pacer.noteProgress();
    this.running = undefined;
    this.proceed();
  }
}
