import { once } from 'node:events';
import type { Clock } from '../../pipeline/clock.js';
import type { Duration } from '../../pipeline/model/duration.js';

/** Ends early, and without an error, at the signal. */
export function sleep(clock: Clock, duration: Duration, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const wake = (): void => {
      cancel();
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const cancel = clock.at(clock.now().plus(duration), wake);
    signal?.addEventListener('abort', wake);
  });
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}
