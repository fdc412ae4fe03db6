import { MILLISECOND } from '../model/duration.js';

/** One message in so many is timed. It is a prime, so that no one host or window is always the sample. */
export const TIMING_PERIOD = 251;
/** How many samples the average remembers, roughly. */
const MEMORY = 16;

/** Estimates the time that a node takes for a message, not counting its children's. */
export class NodeTimer {
  averageNanos = 0;
  isRunning = false;
  private samples = 0;
  private inChildren = 0;

  constructor(private readonly stopwatch: () => number = () => 0) {}

  sample(work: () => void): void {
    this.isRunning = true;
    this.inChildren = 0;
    const start = this.stopwatch();
    try {
      work();
    } finally {
      const nanos = (this.stopwatch() - start - this.inChildren) * MILLISECOND;
      this.samples = Math.min(this.samples + 1, MEMORY);
      this.averageNanos += (nanos - this.averageNanos) / this.samples;
      this.isRunning = false;
    }
  }

  exclude(work: () => void): void {
    const start = this.stopwatch();
    work();
    this.inChildren += this.stopwatch() - start;
  }
}
