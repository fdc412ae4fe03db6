import { PerformanceObserver } from 'node:perf_hooks';

/** Node's memory counters, under the names of Go's that mean the same. */
export class Runtime {
  private collections = 0;
  private pausedMs = 0;
  private readonly observer = new PerformanceObserver((list) => {
    for (const { duration } of list.getEntries()) {
      this.collections++;
      this.pausedMs += duration;
    }
  });

  constructor() {
    this.observer.observe({ entryTypes: ['gc'] });
  }

  memory(): Record<string, number> {
    const { rss, heapTotal, heapUsed, external } = process.memoryUsage();
    return {
      Alloc: heapUsed + external,
      Sys: rss,
      HeapAlloc: heapUsed,
      HeapSys: heapTotal,
      HeapIdle: Math.max(heapTotal - heapUsed, 0),
      HeapInuse: heapUsed,
      NumGC: this.collections,
      PauseTotalNs: Math.round(this.pausedMs * 1e6),
    };
  }

  /** Kapacitor's stream spells one name otherwise than its `memstats`. */
  values(): Record<string, number> {
    const { HeapInuse = 0, ...memory } = this.memory();
    const { user, system } = process.cpuUsage();
    return {
      ...memory,
      HeapInUse: HeapInuse,
      NumGoroutine: process.getActiveResourcesInfo().length,
      CPUTotalNs: (user + system) * 1000,
    };
  }

  close(): void {
    this.observer.disconnect();
  }
}
