import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon, KAPACITORD } from '../tools/daemon.js';
import { startSink } from '../tools/sink.js';
import { define, defineTasks, measure, percentile, timed, writeAll } from './measure.js';
import { makeBodies, pointCount, type Workload } from './workloads.js';

const PROBE_EVERY_MS = 10;
/** The load is written so many times, to give about a thousand probes. */
const REPEATS = 4;
/** Each of its points is an event. */
const PROBE = `stream|from().measurement('probe')|alert().crit(lambda: TRUE).post('$SINK')`;

/** From sending a point until its webhook arrives, while the server takes half of the most that it can. */
export async function measureLatency(workload: Workload): Promise<string> {
  const bodies = makeBodies(workload);
  const { pointsPerSecond } = await measure(KAPACITORD, workload, bodies);
  const durationMs = (2000 * REPEATS * pointCount(workload)) / pointsPerSecond;
  const [alerts, probes, daemon] = await Promise.all([startSink(), startSink(), Daemon.start()]);
  try {
    await defineTasks(daemon, workload, alerts);
    await define(daemon, 'probe', PROBE.replace('$SINK', probes.url));
    const start = performance.now();
    const load = Promise.all(
      bodies.map((list, writer) =>
        writePaced(
          daemon,
          new Array<Buffer[]>(REPEATS).fill(list).flat(),
          durationMs,
          writer / bodies.length,
        ),
      ),
    );
    const latencies: number[] = [];
    while (performance.now() < start + durationMs) {
      const arrived = probes.waitFor(latencies.length + 1);
      latencies.push(await timed(() => Promise.all([arrived, writeAll(daemon, ['probe v=1'])])));
      await sleep(PROBE_EVERY_MS);
    }
    await load;
    const [median, p99] = [0.5, 0.99].map((share) => percentile(latencies, share).toFixed(0));
    return `median ${median} ms, p99 ${p99} ms of ${latencies.length}, at ${Math.round(pointsPerSecond / 2).toLocaleString('en')} points/s`;
  } finally {
    await Promise.all([daemon.remove(), alerts.close(), probes.close()]);
  }
}

/** `phase` keeps the writers from all sending at the same moments. */
async function writePaced(
  daemon: Daemon,
  bodies: readonly Buffer[],
  durationMs: number,
  phase: number,
): Promise<void> {
  const start = performance.now();
  for (const [index, body] of bodies.entries()) {
    await sleep(Math.max(0, start + ((index + phase) * durationMs) / bodies.length - performance.now()));
    await writeAll(daemon, [body]);
  }
}
