import { Queue } from '../../../pipeline/queue.js';

/** From here on a snapshot is asked for early, which keeps checkpoints small. */
const MANY_BYTES = 4 * 2 ** 20;
/** Only an agent that does not answer comes near this. */
const MOST_BYTES = 32 * 2 ** 20;

/**
 * What an agent has been given since its latest snapshot, and how many messages it has sent since. Agents work in
 * order, so one that gets that snapshot and this input sends those messages again, and then goes on where it was.
 */
export class RecentInput {
  private chunks: Buffer[] = [];
  private bytes = 0;
  /** Since the snapshot: the messages that the node has passed on, and those that this run of the agent has sent. */
  private passed = 0;
  private heard = 0;
  /** For each request for a snapshot that is not yet answered, how many chunks had been written in all. */
  private readonly marks = new Queue<number>();
  private written = 0;

  get wantsMark(): boolean {
    return this.bytes >= MANY_BYTES && !this.awaitsMark;
  }

  get awaitsMark(): boolean {
    return this.marks.size > 0;
  }

  save(): { chunks: Buffer[]; passed: number } {
    return { chunks: this.chunks, passed: this.passed };
  }

  restore({ chunks, passed }: { chunks: Buffer[]; passed: number }): void {
    for (const chunk of chunks) this.add(chunk);
    this.passed = passed;
  }

  add(chunk: Buffer): void {
    if (this.bytes >= MOST_BYTES) this.keepLast(0);
    this.chunks.push(chunk);
    this.bytes += chunk.length;
    this.written++;
  }

  /** Counts a message of the agent's. False if it was passed on before a restore. */
  admitsMessage(): boolean {
    if (++this.heard <= this.passed) return false;
    this.passed = this.heard;
    return true;
  }

  /** The restored input is through, so whatever follows is new, even if the agent has sent less than before. */
  endRepeats(): void {
    this.passed = this.heard;
  }

  mark(): void {
    this.marks.push(this.written);
  }

  reachMark(): void {
    const mark = this.marks.shift();
    if (mark !== undefined) this.keepLast(this.written - mark);
  }

  clear(): void {
    while (this.awaitsMark) this.marks.shift();
    this.keepLast(0);
  }

  private keepLast(count: number): void {
    this.chunks = this.chunks.slice(Math.max(0, this.chunks.length - count));
    this.bytes = this.chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    this.passed = 0;
    this.heard = 0;
  }
}
