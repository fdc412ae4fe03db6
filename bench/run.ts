// The end-to-end benchmark. Linux only, as it reads /proc.
import { KAPACITORD } from '../tools/daemon.js';
import { measureBacktest } from './backtest.js';
import { measureBitflow } from './bitflow.js';
import { measureChurn } from './churn.js';
import { measureClusterThroughput, measureFailover } from './cluster.js';
import { measureDelivery } from './delivery.js';
import { measureLatency } from './latency.js';
import { type Figures, measure, median } from './measure.js';
import { readOptions, refuse } from './options.js';
import { measureRecovery } from './recovery.js';
import { measureScaling } from './scaling.js';
import { measureStartUp } from './start-up.js';
import { makeBodies, WORKLOADS, type Workload } from './workloads.js';

const { names, peer, rounds } = readOptions();

function medians(runs: readonly Figures[]): Figures {
  return {
    pointsPerSecond: median(runs.map((run) => run.pointsPerSecond)),
    cpuSecondsPerMillion: median(runs.map((run) => run.cpuSecondsPerMillion)),
    peakMegabytes: median(runs.map((run) => run.peakMegabytes)),
  };
}

function describe({ pointsPerSecond, cpuSecondsPerMillion, peakMegabytes }: Figures): string {
  const rate = Math.round(pointsPerSecond).toLocaleString('en');
  return `${rate} points/s, ${cpuSecondsPerMillion.toFixed(2)} CPU s per million, ${Math.round(peakMegabytes)} MB`;
}

/** The two servers take turns, so that a slow spell of the machine meets both. */
async function compare(workload: Workload): Promise<string> {
  const bodies = makeBodies(workload);
  const ours: Figures[] = [];
  const peers: Figures[] = [];
  for (let round = 0; round < rounds; round++) {
    ours.push(await measure(KAPACITORD, workload, bodies));
    if (peer) peers.push(await measure(peer, workload, bodies));
  }
  if (!peer) return describe(medians(ours));
  const ratio = medians(ours).pointsPerSecond / medians(peers).pointsPerSecond;
  return `${describe(medians(ours))} | peer ${describe(medians(peers))} | ${ratio.toFixed(1)} times as fast`;
}

async function delivery(): Promise<string> {
  const rates: number[] = [];
  for (let round = 0; round < rounds; round++) rates.push(await measureDelivery());
  return `${Math.round(median(rates)).toLocaleString('en')} events/s`;
}

async function recovery(): Promise<string> {
  const lines: string[] = [];
  for (const [name, workload] of WORKLOADS) {
    const { longestRecoverySeconds, longestWriteMs, pingP99Ms } = await measureRecovery(workload);
    const waits = `longest write ${Math.round(longestWriteMs)} ms, p99 of ping ${Math.round(pingP99Ms)} ms`;
    lines.push(`\n  ${name}: up again in ${longestRecoverySeconds.toFixed(1)} s at most, ${waits}`);
  }
  return lines.join('');
}

const benchmarks = new Map([...WORKLOADS].map(([name, workload]) => [name, () => compare(workload)]));
benchmarks.set('delivery', delivery);
benchmarks.set('latency', () => measureLatency(WORKLOADS.get('threshold') as Workload));
benchmarks.set('scaling', () => measureScaling(rounds));
benchmarks.set('start-up', measureStartUp);
benchmarks.set('backtest', measureBacktest);
benchmarks.set('recovery', recovery);
benchmarks.set('bitflow', measureBitflow);
benchmarks.set('churn', () => measureChurn(KAPACITORD));
benchmarks.set('cluster', () => measureClusterThroughput(WORKLOADS.get('threshold') as Workload, rounds));
benchmarks.set('failover', () => measureFailover(WORKLOADS.get('series100k') as Workload, rounds));

const unknown = names.find((name) => !benchmarks.has(name));
if (unknown) refuse(`there is no workload ${unknown}; there are ${[...benchmarks.keys()].join(', ')}`);
for (const name of names.length > 0 ? names : benchmarks.keys())
  console.log(`${name}: ${await benchmarks.get(name)?.()}`);
