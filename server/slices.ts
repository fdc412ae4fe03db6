import { setImmediate as nextTurn } from 'node:timers/promises';

const SLICE_MS = 5;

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
}
