import type { Writable } from 'node:stream';
import { ByteWriter } from '../../../pipeline/bitflow/formats/byte-writer.js';

/** Output gathers until there is so much, or until the event loop's turn ends. */
export const CHUNK_BYTES = 2 ** 16;

/** Writes to a stream in chunks. */
export class Outlet {
  readonly output = new ByteWriter();
  /** Why nothing more can be written. */
  failure: Error | undefined = undefined;
  private isFlushPlanned = false;
  /** Resolves once the system has taken the latest chunk, or never will. */
  private latest: Promise<void> = Promise.resolve();

  constructor(private readonly stream: Writable) {
    stream.on('error', this.noteFailure);
  }

  /** Call this after adding to `output`. Gives a promise if the stream is behind. */
  written(): Promise<void> | undefined {
    if (this.output.length >= CHUNK_BYTES) void this.flush();
    else if (!this.isFlushPlanned) this.planFlush();
    return this.stream.writableLength > CHUNK_BYTES ? this.latest : undefined;
  }

  /** Resolves once the system has taken everything. */
  flush(): Promise<void> {
    if (this.output.length === 0) return this.latest;
    const chunk = Buffer.from(this.output.take());
    this.latest = new Promise((resolve) => {
      this.stream.write(chunk, (error) => resolve(this.noteFailure(error)));
    });
    return this.latest;
  }

  /** For a stream that lives on. */
  detach(): void {
    if (!this.failure) this.stream.off('error', this.noteFailure);
  }

  private readonly noteFailure = (error: Error | null | undefined): void => {
    this.failure ??= error ?? undefined;
  };

  private planFlush(): void {
    this.isFlushPlanned = true;
    setImmediate(() => {
      this.isFlushPlanned = false;
      void this.flush();
    });
  }
}
