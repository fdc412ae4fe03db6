export const MOST_OUTPUT_BYTES = 256 * 1024;

/** The end of what a process has printed. */
export class OutputTail {
  private ring: Buffer | undefined;
  /** All the bytes that it has been given. */
  size = 0;

  add(chunk: Buffer): void {
    this.ring ??= Buffer.alloc(MOST_OUTPUT_BYTES);
    const kept = chunk.subarray(-MOST_OUTPUT_BYTES);
    const copied = kept.copy(this.ring, (this.size + chunk.length - kept.length) % MOST_OUTPUT_BYTES);
    kept.copy(this.ring, 0, copied);
    this.size += chunk.length;
  }

  bytes(): Buffer {
    if (!this.ring) return Buffer.alloc(0);
    const dropped = this.size - MOST_OUTPUT_BYTES;
    if (dropped <= 0) return Buffer.from(this.ring.subarray(0, this.size));
    const oldest = this.size % MOST_OUTPUT_BYTES;
    const note = Buffer.from(`[${dropped} earlier bytes were dropped]\n`);
    return Buffer.concat([note, this.ring.subarray(oldest), this.ring.subarray(0, oldest)]);
  }
}
