// What a node has counted for one task, although its runner may have worked for others before.
import type { ErrorKind, LatestError } from './node-errors.js';
import type { NodeRunner } from './node-runner.js';
import type { NodeStatistics } from './statistics.js';

type Errors = Readonly<Record<ErrorKind, LatestError | undefined>>;

/** Says how a task's counts differ from a runner's, from the moment at which the task borrows it. */
export class CountShift {
  private readonly collected: number;
  private readonly sent: number;
  private readonly counters: ReadonlyMap<string, number>;
  private readonly earlierErrors: Errors;

  /** `own` and `ownErrors` are what the task has counted so far. */
  constructor(
    own: NodeStatistics,
    private readonly ownErrors: Errors,
    borrowed: NodeRunner,
  ) {
    const earlier = borrowed.statistics(0);
    this.collected = own.collected - earlier.collected;
    this.sent = own.sent - earlier.sent;
    this.counters = new Map(
      [...earlier.counters].map(([name, value]) => [name, (own.counters.get(name) ?? 0) - value]),
    );
    this.earlierErrors = { latest: borrowed.errors.latest, latestFault: borrowed.errors.latestFault };
  }

  statistics(runner: NodeRunner, edges: number): NodeStatistics {
    const { collected, sent, averageNanos, counters } = runner.statistics(edges);
    const shifted = [...counters].map(
      ([name, value]) => [name, value + (this.counters.get(name) ?? 0)] as const,
    );
    return {
      collected: collected + this.collected,
      sent: sent + this.sent,
      emitted: (sent + this.sent) * edges,
      averageNanos,
      counters: new Map(shifted),
    };
  }

  error({ errors }: NodeRunner, kind: ErrorKind): LatestError | undefined {
    return errors[kind] === this.earlierErrors[kind] ? this.ownErrors[kind] : errors[kind];
  }
}
