import { crc32 } from 'node:zlib';
import type { UnansweredWrites } from '../../store/journal/checkpoint.js';
import type { WriteEntry } from '../../store/journal/journal.js';

type Write = Omit<WriteEntry, 'kind' | 'time'>;

/**
 * A write that reached the journal, but whose answer the crash prevented, is sent again by its client.
 * This tells such a write from a new one, so that its points do not count twice.
 */
export class Unanswered {
  /** By position. Nearly all are answered in a moment, so their digests are worked out only when asked for. */
  private readonly recent = new Map<number, Write | string>();
  private readonly inherited = new Set<string>();

  add(position: number, write: Write): void {
    this.recent.set(position, write);
  }

  answered(upTo: number): void {
    for (const position of this.recent.keys()) {
      if (position > upTo) return;
      this.recent.delete(position);
    }
  }

  /** The process that took the recent writes is gone, and will answer none of them. */
  inherit(): void {
    for (const write of this.recent.values()) this.inherited.add(digestOf(write));
    this.recent.clear();
  }

  isSentAgain(write: Write): boolean {
    return this.inherited.size > 0 && this.inherited.has(digestOf(write));
  }

  /** It has its answer now. Without a write, all the inherited ones are given up on. */
  settle(write?: Write): void {
    if (write) this.inherited.delete(digestOf(write));
    else this.inherited.clear();
  }

  save(): UnansweredWrites {
    const recent = [...this.recent].map(([position, write]): [number, string] => [position, digestOf(write)]);
    return { recent, inherited: [...this.inherited] };
  }

  restore({ recent, inherited }: UnansweredWrites): void {
    for (const [position, digest] of recent) this.recent.set(position, digest);
    for (const digest of inherited) this.inherited.add(digest);
  }
}

function digestOf(write: Write | string): string {
  if (typeof write === 'string') return write;
  const { database, retentionPolicy, precision, body } = write;
  return JSON.stringify([database, retentionPolicy, precision, body.length, crc32(body)]);
}
