import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon } from '../tools/daemon.js';
import { startSink } from '../tools/sink.js';
import { awaitAlerts, defineTasks, percentile, timed, writeAll } from './measure.js';
import { alertCount, makeBodies, type Workload } from './workloads.js';

/** The server is killed when these shares of the load have been written. */
const KILLS_AT = [0.3, 0.6, 0.9];
const PING_EVERY_MS = 10;

export interface RecoveryFigures {
  /** From the start of the process to its first answer. */
  readonly longestRecoverySeconds: number;
  /** Checkpoints included. */
  readonly longestWriteMs: number;
  readonly pingP99Ms: number;
}

/** Kills a server under full load several times. The run counts only if it raised exactly the alerts that were due. */
export async function measureRecovery(workload: Workload): Promise<RecoveryFigures> {
  const sink = await startSink();
  const daemon = await Daemon.start();
  try {
    await defineTasks(daemon, workload, sink);
    const load = new Load(daemon, makeBodies(workload));
    const recoveries: number[] = [];
    for (const share of KILLS_AT) {
      await load.runUntilKilledAt(share);
      const start = performance.now();
      await daemon.startAgain();
      recoveries.push((performance.now() - start) / 1000);
    }
    await load.runUntilKilledAt(Number.POSITIVE_INFINITY);
    await awaitAlerts(sink, alertCount(workload));
    await sleep(1000);
    const events = new Set(sink.received.map(({ headers }) => headers['idempotency-key']));
    if (events.size !== alertCount(workload))
      throw new Error(`${events.size} alerts came, but ${alertCount(workload)} were due`);
    return {
      longestRecoverySeconds: Math.max(...recoveries),
      longestWriteMs: Math.max(...load.writeMs),
      pingP99Ms: percentile(load.pingMs, 0.99),
    };
  } finally {
    await daemon.remove();
    await sink.close();
  }
}

/** Writers that, like Telegraf, send again what got no answer. */
class Load {
  readonly writeMs: number[] = [];
  readonly pingMs: number[] = [];
  private readonly total: number;
  private killing: Promise<unknown> | undefined;

  constructor(
    private readonly daemon: Daemon,
    private readonly bodies: Buffer[][],
  ) {
    this.total = bodies.flat().length;
  }

  async runUntilKilledAt(share: number): Promise<void> {
    this.killing = undefined;
    const work = [...this.bodies.map((list) => this.write(list, share)), this.ping()];
    const outcomes = await Promise.allSettled(work);
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure && !this.killing) throw failure.reason;
    await this.killing;
  }

  private async write(list: Buffer[], killAt: number): Promise<void> {
    while (list.length > 0) {
      this.writeMs.push(await timed(() => writeAll(this.daemon, list.slice(0, 1))));
      list.shift();
      if (this.writeMs.length >= this.total * killAt) this.killing ??= this.daemon.process.stop('SIGKILL');
    }
  }

  private async ping(): Promise<void> {
    while (this.writeMs.length < this.total) {
      this.pingMs.push(await timed(() => fetch(`${this.daemon.url}/ping`)));
      await sleep(PING_EVERY_MS);
    }
  }
}
