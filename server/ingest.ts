import { extended } from '../pipeline/extended.js';
import type { LineReader, WriteOptions } from '../pipeline/line-protocol/reader.js';
import type { Point } from '../pipeline/model/point.js';
import { Time } from '../pipeline/model/time.js';
import type { Engine } from '../pipeline/run/engine.js';
import type { WriteEntry } from '../store/journal/journal.js';
import { Refused, Unavailable } from './errors.js';
import type { Timeline } from './journal/timeline.js';
import { Unanswered } from './journal/unanswered.js';
import { Slices } from './slices.js';

const MOST_WAITING_BYTES = 256 * 2 ** 20;
const MOST_ENTRIES_PER_NOTE = 16;

export type WriteRequest = Omit<WriteOptions, 'now'> & { readonly body: Buffer };

export type WriteOutcome = Pick<LineReader, 'pointCount' | 'badLineCount' | 'describeBadLines'>;

/** Journals written bodies, and runs them through the tasks in the order of their arrival. */
export class Ingest {
  readonly unanswered = new Unanswered();
  /** The milliseconds spent on points so far. */
  busyMs = 0;
  private waitingBytes = 0;
  private lastNoted = 0;

  constructor(
    private readonly engine: Engine,
    private readonly timeline: Timeline,
    /** Resolves once the alerts raised so far are on disk. */
    private readonly alertsStored: () => Promise<void>,
  ) {}

  /** Resolves once every task has had the points. With bad lines it throws, having delivered the good ones. */
  async write(request: WriteRequest): Promise<void> {
    const outcome = await this.accept(request);
    if (outcome.badLineCount > 0) throw new Refused(outcome.describeBadLines());
  }

  /** Like `write`, but it tells of bad lines instead of throwing. */
  async accept(request: WriteRequest): Promise<WriteOutcome> {
    if (this.waitingBytes > MOST_WAITING_BYTES)
      throw new Unavailable('the server is behind with writes; send this one again');
    this.waitingBytes += request.body.length;
    try {
      const earlier = this.unanswered.isSentAgain(request) ? await this.answerAgain(request) : undefined;
      return earlier ?? (await this.acceptNew(request));
    } finally {
      this.waitingBytes -= request.body.length;
    }
  }

  /** Runs an entry of the journal through the tasks. */
  async deliver(entry: WriteEntry, position: number): Promise<WriteOutcome> {
    this.unanswered.add(position, entry);
    return this.read(entry, entry.time, this.engine.write);
  }

  private async acceptNew(request: WriteRequest): Promise<WriteOutcome> {
    const { timeline } = this;
    const { outcome, position } = await timeline.submit(
      (time): WriteEntry => extended(request, { kind: 'write', time }),
      async (entry, at) => ({ outcome: await this.deliver(entry, at), position: at }),
    );
    await Promise.all([this.alertsStored(), timeline.secured()]);
    // By then the answer is on its way.
    setImmediate(() => this.noteAnswered(position));
    return outcome;
  }

  private noteAnswered(position: number): void {
    this.unanswered.answered(position);
    // A note covers all earlier writes, so one that is under way can bring it.
    if (this.waitingBytes > 0 && position - this.lastNoted < MOST_ENTRIES_PER_NOTE) return;
    this.lastNoted = position;
    this.timeline.noteAnswered(position);
  }

  /** Undefined if a line has no timestamp: such a body means new points each time that it is sent. */
  private async answerAgain(request: WriteRequest): Promise<WriteOutcome | undefined> {
    let hasOwnTimes = true;
    const outcome = await this.read(request, Time.ZERO, ({ time }) => {
      hasOwnTimes &&= time.isAfter(Time.ZERO);
    });
    setImmediate(() => this.unanswered.settle(request));
    return hasOwnTimes ? outcome : undefined;
  }

  private async read(
    { body, database, retentionPolicy, precision }: WriteRequest,
    now: Time,
    receive: (point: Point) => void,
  ): Promise<WriteOutcome> {
    const reader = this.engine.reader(body, { database, retentionPolicy, precision, now });
    const busyMs = await new Slices().readAll(reader, receive);
    this.busyMs += busyMs;
    return reader;
  }
}
