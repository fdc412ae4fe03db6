// Members wait for each other in real time, which goes on even if the system's time is set.

/** Whether `work` ended in time. Its failure is passed on, unless that comes too late. */
export function inTime(ms: number, work: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(false), ms);
    work.then(() => resolve(true), reject).finally(() => clearTimeout(timer));
  });
}

/** Lets others wait until something holds. */
export class Changes {
  private readonly waiting = new Set<() => void>();

  /** Call this whenever what they wait for may have come true. */
  announce(): void {
    for (const check of this.waiting) check();
  }

  /** False if `limit`, a signal or milliseconds, comes first. */
  until(holds: () => boolean, limit: AbortSignal | number): Promise<boolean> {
    if (holds()) return Promise.resolve(true);
    const signal = typeof limit === 'number' ? AbortSignal.timeout(Math.ceil(limit)) : limit;
    if (signal.aborted) return Promise.resolve(false);
    return new Promise((resolve) => {
      const check = (): void => {
        const isMet = holds();
        if (!isMet && !signal.aborted) return;
        this.waiting.delete(check);
        signal.removeEventListener('abort', check);
        resolve(isMet);
      };
      this.waiting.add(check);
      signal.addEventListener('abort', check);
    });
  }
}
