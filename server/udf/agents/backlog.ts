import { Queue } from '../../../pipeline/queue.js';

const MOST_BYTES = 32 * 2 ** 20;
const CHUNK_BYTES = 16 * 2 ** 10;

interface Chunk {
  readonly bytes: Buffer;
  readonly messageCount: number;
}

/** The encoded points and batches that wait for an agent, joined into chunks of whole ones. */
export class Backlog {
  /** How many are waiting. */
  size = 0;
  private bytes = 0;
  private readonly chunks = new Queue<Chunk>();
  private newest: Uint8Array[] = [];
  private newestBytes = 0;

  get isFull(): boolean {
    return this.bytes >= MOST_BYTES;
  }

  add(message: Uint8Array): void {
    this.size++;
    this.bytes += message.length;
    this.newest.push(message);
    this.newestBytes += message.length;
    if (this.newestBytes >= CHUNK_BYTES) this.joinNewest();
  }

  save(): Chunk[] {
    if (this.newest.length > 0) this.joinNewest();
    return this.chunks.toArray();
  }

  restore(chunks: readonly Chunk[]): void {
    for (const chunk of chunks) {
      this.chunks.push(chunk);
      this.size += chunk.messageCount;
      this.bytes += chunk.bytes.length;
    }
  }

  /** The oldest chunk, if any is waiting. */
  take(): Buffer | undefined {
    if (this.chunks.size === 0 && this.newest.length > 0) this.joinNewest();
    const chunk = this.chunks.shift();
    this.size -= chunk?.messageCount ?? 0;
    this.bytes -= chunk?.bytes.length ?? 0;
    return chunk?.bytes;
  }

  private joinNewest(): void {
    this.chunks.push({ bytes: Buffer.concat(this.newest), messageCount: this.newest.length });
    this.newest = [];
    this.newestBytes = 0;
  }
}
