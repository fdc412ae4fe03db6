import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import type { Ingest } from '../../ingest.js';

const SLICE_MS = 1;
/** While writes come, one version gets about a tenth of the time. */
const PAUSE_MS = 9;
const WRITES_COUNT_FOR_MS = 100;

/** Cuts a backtest into short slices, far apart while the server takes writes. */
export class GivingWay {
  private end = 0;
  private busyMs: number;
  private lastWrite = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly ingest: Pick<Ingest, 'busyMs'>,
    private readonly signal: AbortSignal,
  ) {
    this.busyMs = ingest.busyMs;
  }

  get isOver(): boolean {
    return performance.now() >= this.end;
  }

  /** Throws once the backtest is to end. */
  async rest(): Promise<void> {
    if (this.ingest.busyMs !== this.busyMs) this.lastWrite = performance.now();
    this.busyMs = this.ingest.busyMs;
    await (performance.now() - this.lastWrite < WRITES_COUNT_FOR_MS ? sleep(PAUSE_MS) : nextTurn());
    this.signal.throwIfAborted();
    this.end = performance.now() + SLICE_MS;
  }
}
