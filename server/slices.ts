import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LineReader } from '../pipeline/line-protocol/reader.js';
import type { Point } from '../pipeline/model/point.js';

const SLICE_MS = 5;
export const LINES_BETWEEN_CLOCK_READS = 128;

/** Cuts long work into slices, between which the API answers. */
export class Slices {
  private end = performance.now() + SLICE_MS;

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  /** Lets other work run, and begins the next slice. */
  async rest(): Promise<void> {
    await nextTurn();
    this.end = performance.now() + SLICE_MS;
  }

  /** Reads a body to its end. Gives the milliseconds that this took, without the rests. */
  async readAll(reader: LineReader, receive: (point: Point) => void): Promise<number> {
    for (let busyMs = 0; ; await this.rest()) {
      const start = performance.now();
      do reader.read(LINES_BETWEEN_CLOCK_READS, receive);
      while (!reader.isDone && !this.isOver);
      busyMs += performance.now() - start;
      if (reader.isDone) return busyMs;
    }
  }
}
