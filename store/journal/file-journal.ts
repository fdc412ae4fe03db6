import { mkdir, readdir } from 'node:fs/promises';
import { HOUR } from '../../pipeline/model/duration.js';
import { Time } from '../../pipeline/model/time.js';
import { PRIVATE_FOLDER } from './files.js';
import type { Entry, Journal, PlacedEntry, Retention } from './journal.js';
import { type Damage, describeDamage } from './records.js';
import { Segment } from './segment.js';

/** A segment is read whole, so it must stay small. */
const LARGEST_SEGMENT = 16 * 2 ** 20;
/** History goes a segment at a time, so each is only a small share of it. */
const FEWEST_SEGMENTS = 16;

export interface JournalOptions extends Retention {
  /** No entry gets a position up to this one, even if the files that had them are gone. */
  readonly usedPosition: number;
  onDamage(problem: string): void;
}

/** Entries that wait for the ones being written, and then go to the file together. */
interface Batch {
  readonly entries: Entry[];
  readonly firstPosition: Promise<number>;
}

/** The journal as a folder of segments. */
export class FileJournal implements Journal {
  /** Oldest first. */
  private readonly segments: Segment[] = [];
  private current: Segment | undefined;
  private lastPosition: number;
  private lastTime = Time.ZERO;
  private waiting: Batch | undefined;
  private writing: Promise<unknown> = Promise.resolve();
  private syncing: Promise<unknown> = Promise.resolve();
  /** Full segments, which the next sync closes. */
  private readonly unsealed: Segment[] = [];

  private constructor(
    private readonly folder: string,
    private readonly options: JournalOptions,
  ) {
    this.lastPosition = options.usedPosition;
  }

  static async open(folder: string, options: JournalOptions): Promise<FileJournal> {
    const journal = new FileJournal(folder, options);
    await mkdir(folder, { recursive: true, mode: PRIVATE_FOLDER });
    for (const name of (await readdir(folder)).sort()) {
      const segment = await Segment.find(folder, name);
      if (segment) journal.segments.push(segment);
    }
    await journal.findEnd();
    return journal;
  }

  get bytes(): number {
    return this.bytesAfter(0);
  }

  get oldestTime(): Time | undefined {
    return this.segments[0]?.firstTime;
  }

  bytesAfter(position: number): number {
    const later = this.segments.filter(({ firstPosition }) => firstPosition > position);
    return later.reduce((sum, { bytes }) => sum + bytes, 0);
  }

  async append(entry: Entry): Promise<number> {
    this.waiting ??= this.nextBatch();
    const { entries, firstPosition } = this.waiting;
    const index = entries.push(entry) - 1;
    return (await firstPosition) + index;
  }

  sync(): Promise<void> {
    const synced = this.syncing.then(async () => {
      const { current } = this;
      await Promise.all(this.unsealed.splice(0).map((segment) => segment.seal()));
      await current?.sync();
    });
    this.syncing = synced.catch(() => {});
    return synced;
  }

  async *read(from: { after: number } | { since: Time }): AsyncIterable<PlacedEntry> {
    const { lastPosition } = this;
    const isPassed = ({ firstPosition, firstTime }: Segment): boolean =>
      'after' in from ? firstPosition <= from.after + 1 : firstTime.seconds < from.since.seconds;
    if ('after' in from && from.after >= lastPosition) return;
    for (const segment of this.segments.slice(Math.max(0, this.segments.findLastIndex(isPassed)))) {
      for (const item of await segment.read()) {
        if ('cause' in item) this.options.onDamage(describeDamage(segment.path, item));
        else if (item.position > lastPosition) return;
        else if ('after' in from ? item.position > from.after : !item.entry.time.isBefore(from.since))
          yield item;
      }
    }
  }

  async trim(needed: number, now: Time): Promise<void> {
    const { mostBytes, longest } = this.options;
    await this.inTurn(async () => this.leaveIfFull(now));
    for (
      let [oldest, next] = this.segments;
      oldest && oldest !== this.current;
      [oldest, next] = this.segments
    ) {
      const isNeeded = (next?.firstPosition ?? this.lastPosition + 1) > needed + 1;
      const isOld = now.since(next?.firstTime ?? this.lastTime) > longest;
      if (isNeeded || (!isOld && this.bytes <= mostBytes)) return;
      this.segments.shift();
      await oldest.delete();
    }
  }

  async close(): Promise<void> {
    await this.inTurn(async () => this.leaveCurrent());
    await this.sync();
  }

  /** Learns the last position, and cuts off an entry that a crash left half written. */
  private async findEnd(): Promise<void> {
    const last = this.segments.at(-1);
    if (!last) return;
    let tail: Damage | undefined;
    this.lastPosition = Math.max(this.lastPosition, last.firstPosition - 1);
    for (const item of await last.read()) {
      tail = 'cause' in item ? item : undefined;
      if ('cause' in item) continue;
      this.lastPosition = Math.max(this.lastPosition, item.position);
      this.lastTime = item.entry.time;
    }
    if (tail) {
      const cut = `${tail.end - tail.start} bytes from byte ${tail.start} on are cut off`;
      this.options.onDamage(
        `${last.path} has a torn tail, as a crash in the middle of a write leaves it: ${cut}`,
      );
      await last.cutAt(tail.start);
    }
    if (last.bytes > 0) return;
    await this.segments.pop()?.delete();
    await this.findEnd();
  }

  private nextBatch(): Batch {
    const entries: Entry[] = [];
    const firstPosition = this.inTurn(() => {
      this.waiting = undefined;
      return this.write(entries);
    });
    return { entries, firstPosition };
  }

  private async write(entries: readonly Entry[]): Promise<number> {
    const position = this.lastPosition + 1;
    const { time } = entries[0] as Entry;
    this.leaveIfFull(time);
    if (!this.current) {
      this.current = await Segment.create(this.folder, position, time);
      this.segments.push(this.current);
    }
    await this.current.append(entries, position);
    this.lastPosition += entries.length;
    this.lastTime = entries.at(-1)?.time ?? time;
    return position;
  }

  private leaveIfFull(now: Time): void {
    const { current, options } = this;
    if (!current?.bytes) return;
    const isLarge = current.bytes >= Math.min(LARGEST_SEGMENT, options.mostBytes / FEWEST_SEGMENTS);
    const isOld = now.since(current.firstTime) >= Math.min(HOUR, Number(options.longest) / FEWEST_SEGMENTS);
    if (isLarge || isOld) this.leaveCurrent();
  }

  private leaveCurrent(): void {
    if (this.current) this.unsealed.push(this.current);
    this.current = undefined;
  }

  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.writing.then(work);
    this.writing = done.catch(() => {});
    return done;
  }
}
