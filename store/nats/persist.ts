// NATS fails for some seconds whenever it elects a leader, so nearly every request to it is repeated.
import { setTimeout as sleep } from 'node:timers/promises';

const PAUSE_MS = 200;

/** Trying again would not help. */
export class Final extends Error {}

/** Tries until `work` succeeds or throws `Final`. Once `signal` has fired, the last failure is thrown. */
export async function persist<Result>(signal: AbortSignal, work: () => Promise<Result>): Promise<Result> {
  for (;;) {
    try {
      return await work();
    } catch (error) {
      if (error instanceof Final) throw error;
      await pause(PAUSE_MS, signal);
      if (signal.aborted) throw error;
    }
  }
}

/** Ends early, and without an error, when `signal` fires. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  return sleep(ms, undefined, { signal }).catch(() => {});
}

/** Does `work` with a pause before each round, until `signal` fires. */
export async function keepDoing(ms: number, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  for (await pause(ms, signal); !signal.aborted; await pause(ms, signal)) await work();
}
