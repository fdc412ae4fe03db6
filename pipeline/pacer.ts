// Bounded waits for I/O. They need the host's real clock, as a node's stands still meanwhile.
import type { Clock } from './clock.js';
import { type Duration, SECOND } from './model/duration.js';

/** How long a stop or a shutdown waits for one node's I/O. */
export const STOP_GRACE = 5 * SECOND;
const LONGEST_STALL = 2 * SECOND;
/** For a whole recovery: the server must come up, however slow a receiver is. */
const PATIENCE = 5 * SECOND;

/** Whether `work` ended in time. Without a clock there is no limit. */
export function within(clock: Clock | undefined, limit: Duration, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const cancel = clock?.at(clock.now().plus(limit), () => resolve(false));
    work.then(() => resolve(true), reject).finally(cancel);
  });
}

/** Decides how long a recovery waits for one node's I/O. Without a clock, as in a replay, it waits to the end. */
export class Pacer {
  private progress = 0;
  private isStalled = false;
  private patience: number = PATIENCE;

  constructor(private readonly clock: Clock | undefined) {}

  noteProgress(): void {
    this.progress++;
    this.isStalled = false;
  }

  async waitFor(start: () => Promise<unknown>): Promise<void> {
    const { clock } = this;
    if (!clock) return void (await start());
    let work: Promise<unknown> | undefined;
    while (!this.isStalled && this.patience > 0) {
      const { progress } = this;
      const began = clock.now();
      work ??= start();
      const isDone = await within(clock, Math.min(LONGEST_STALL, this.patience), work);
      this.patience -= Number(clock.now().since(began));
      if (isDone) return;
      this.isStalled = this.progress === progress;
    }
  }
}
