import { setMaxListeners } from 'node:events';
import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import { MINUTE } from '../../pipeline/model/duration.js';
import type { Time } from '../../pipeline/model/time.js';
import type { Backlog } from '../../pipeline/nodes/outputs/backlog.js';
import { Pacer, STOP_GRACE, within } from '../../pipeline/pacer.js';
import { Queue } from '../../pipeline/queue.js';
import { pauseAfter } from './backoff.js';
import { FinalError } from './send-error.js';

const MOST_QUEUED_BYTES = 32 * 2 ** 20;
/** Counted for each job besides its body, so that tiny ones are bounded too. */
const BYTES_PER_JOB = 512;
const RETRY_FOR = 10 * MINUTE;

export interface SendJob<Item> {
  /** What is saved until the job is through, if anything. */
  readonly item?: Item;
  readonly bytes: number;
  /** Tries once. A `FinalError` ends the job. */
  attempt(signal: AbortSignal): Promise<unknown>;
  done?(isSent: boolean): void;
}

type QueuedJob<Item> = SendJob<Item> & { readonly expiry: Time };

/** What all of a server's queues share, so that a shutdown can wait for them and then end them. */
export class SendQueues {
  readonly busy = new Set<Pick<SendQueue<unknown>, 'flush'>>();
  readonly ending = new AbortController();
  /** While the server shuts down, nothing waits to be tried again. */
  isClosing = false;

  constructor(
    readonly clock: Clock,
    /** A replay waits for a slow receiver for as long as that takes. */
    readonly isReplay = false,
  ) {
    setMaxListeners(0, this.ending.signal);
  }

  create<Item>(onError: (error: unknown) => void): SendQueue<Item> {
    return new SendQueue(this, onError);
  }

  async close(deadline: Time): Promise<void> {
    this.isClosing = true;
    const cancel = this.clock.at(deadline, () => this.ending.abort(new Error('the server is shutting down')));
    await Promise.all([...this.busy].map((queue) => queue.flush()));
    cancel();
  }
}

/** Sends jobs in order, trying each again after a failure. It drops the oldest when full. */
export class SendQueue<Item> implements Backlog<Item> {
  private readonly jobs = new Queue<QueuedJob<Item>>();
  private readonly halting = new AbortController();
  private readonly pacer: Pacer;
  private inHand: QueuedJob<Item> | undefined;
  private bytes = 0;
  private running: Promise<void> | undefined;
  private endPause: (() => void) | undefined;
  /** Who waits until all is sent or the receiver turns out to be down. */
  private readonly onRest: (() => void)[] = [];
  private isClosed = false;

  constructor(
    private readonly shared: SendQueues,
    private readonly onError: (error: unknown) => void,
  ) {
    this.pacer = new Pacer(shared.isReplay ? undefined : shared.clock);
  }

  add(job: SendJob<Item>): void {
    while (this.jobs.size > 0 && this.bytes + job.bytes > MOST_QUEUED_BYTES) {
      this.take()?.done?.(false);
      this.onError(new Error('the receiver is too far behind, so the oldest queued request is dropped'));
    }
    this.jobs.push({ ...job, expiry: this.shared.clock.now().plus(RETRY_FOR) });
    this.bytes += job.bytes + BYTES_PER_JOB;
    if (!this.halting.signal.aborted) this.running ??= this.run();
  }

  unconfirmed(): Item[] {
    return [this.inHand, ...this.jobs.toArray()].flatMap((job) => (job?.item ? [job.item] : []));
  }

  /** Nothing depends on the answers, so a recovery need only wait if the queue is filling up. */
  caughtUp(): Promise<void> | undefined {
    if (!this.shared.isReplay && this.bytes < MOST_QUEUED_BYTES / 4) return undefined;
    return this.pacer.waitFor(() => this.rested());
  }

  /** Waits until all is sent, the receiver turns out to be down, or the grace is over. The rest goes on. */
  async close(): Promise<void> {
    this.isClosed = true;
    await within(this.shared.clock, STOP_GRACE, this.rested());
  }

  async suspend(): Promise<void> {
    this.endPause?.();
    await within(this.shared.clock, STOP_GRACE, this.rested());
    this.release();
  }

  release(): void {
    if (this.isClosed) return;
    this.halting.abort();
    this.endPause?.();
  }

  async flush(): Promise<void> {
    this.endPause?.();
    await this.running;
  }

  private async rested(): Promise<void> {
    if (this.running && !this.endPause) await new Promise<void>((resolve) => this.onRest.push(resolve));
  }

  private rest(): void {
    for (const resolve of this.onRest.splice(0)) resolve();
  }

  private take(): QueuedJob<Item> | undefined {
    const job = this.jobs.shift();
    if (job) this.bytes -= job.bytes + BYTES_PER_JOB;
    return job;
  }

  private async run(): Promise<void> {
    const { busy, ending } = this.shared;
    const cutOff = (): void => this.halting.abort(ending.signal.reason);
    busy.add(this);
    if (ending.signal.aborted) cutOff();
    ending.signal.addEventListener('abort', cutOff);
    for (this.inHand = this.take(); this.inHand; this.inHand = this.take()) {
      const isSent = await this.send(this.inHand);
      if (isSent === undefined) break;
      this.inHand.done?.(isSent);
      this.pacer.noteProgress();
    }
    if (this.inHand && ending.signal.aborted) this.reportCutOff(ending.signal.reason);
    ending.signal.removeEventListener('abort', cutOff);
    busy.delete(this);
    this.running = undefined;
    this.rest();
  }

  private reportCutOff(reason: unknown): void {
    this.onError(new Error(`${messageOf(reason)}; giving up on ${this.jobs.size + 1} requests`));
  }

  /** Whether the job was sent; undefined if the queue was halted first. */
  private async send(job: QueuedJob<Item>): Promise<boolean | undefined> {
    const { signal } = this.halting;
    for (let failures = 1; !signal.aborted; failures++) {
      try {
        await job.attempt(signal);
        return true;
      } catch (error) {
        if (signal.aborted) break;
        const next = this.shared.clock.now().plus(pauseAfter(failures, error));
        const givesUp = error instanceof FinalError || this.shared.isClosing || next.isAfter(job.expiry);
        this.onError(new Error(`${messageOf(error)}; ${givesUp ? 'giving up' : 'trying again'}`));
        if (givesUp) return false;
        await this.pauseUntil(next);
      }
    }
    return undefined;
  }

  private pauseUntil(time: Time): Promise<void> {
    this.rest();
    return new Promise((resolve) => {
      const cancel = this.shared.clock.at(time, () => this.endPause?.());
      this.endPause = () => {
        this.endPause = undefined;
        cancel();
        resolve();
      };
    });
  }
}
