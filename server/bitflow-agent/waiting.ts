const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Waits for `event`, but no longer than `ms`. */
export function happensWithin(event: Promise<unknown>, ms: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, Math.min(ms, LONGEST_TIMER_MS), false);
    event.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
  });
}
