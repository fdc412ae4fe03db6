import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon } from '../tools/daemon.js';
import { type Sink, startSink } from '../tools/sink.js';
import { alertCount, earlyReport, pointCount, type Workload } from './workloads.js';

const LONGEST_WAIT_MS = 120_000;
const GZIP_FIRST_BYTE = 0x1f;
const CLOCK_TICKS_PER_SECOND = 100;

export interface Figures {
  readonly pointsPerSecond: number;
  readonly cpuSecondsPerMillion: number;
  readonly peakMegabytes: number;
}

/** One run on a fresh server, timed from the first write to the last alert. */
export async function measure(
  command: readonly string[],
  workload: Workload,
  bodies: readonly Buffer[][],
): Promise<Figures> {
  const sink = await startSink();
  const daemon = await Daemon.start({ command });
  try {
    await defineTasks(daemon, workload, sink);
    const cpuBefore = cpuSeconds(daemon.process.pid);
    const start = performance.now();
    await Promise.all(bodies.map((list) => writeAll(daemon, list)));
    await awaitAlerts(sink, alertCount(workload));
    const seconds = (performance.now() - start) / 1000;
    const cpu = cpuSeconds(daemon.process.pid) - cpuBefore;
    await expectNoMore(sink, alertCount(workload));
    const points = pointCount(workload);
    return {
      pointsPerSecond: points / seconds,
      cpuSecondsPerMillion: (cpu / points) * 1e6,
      peakMegabytes: megabytes(daemon.process.pid, 'VmHWM'),
    };
  } finally {
    await daemon.remove();
    await sink.close();
  }
}

export async function defineTasks(daemon: Daemon, workload: Workload, sink: Sink): Promise<void> {
  for (const [index, { script }] of workload.tasks.entries()) {
    await define(daemon, `t${index}`, script.replace('$SINK', sink.url));
    if (workload.startsTasksApart) await writeAll(daemon, [earlyReport(workload, index)]);
  }
}

export function define(daemon: Daemon, id: string, script: string, db = 'telegraf'): Promise<void> {
  const task = { id, type: 'stream', status: 'enabled', dbrps: [{ db, rp: 'autogen' }], script };
  return post(`${daemon.url}/kapacitor/v1/tasks`, JSON.stringify(task));
}

export async function writeAll(daemon: Daemon, bodies: readonly (Buffer | string)[]): Promise<void> {
  for (const body of bodies) await post(`${daemon.url}/write?db=telegraf&rp=autogen`, body);
}

async function post(url: string, body: Buffer | string): Promise<void> {
  const isGzipped = body[0] === GZIP_FIRST_BYTE;
  const response = await fetch(url, {
    method: 'POST',
    body,
    headers: isGzipped ? { 'Content-Encoding': 'gzip' } : {},
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${url} answered ${response.status}: ${text}`);
}

export async function awaitAlerts(sink: Sink, count: number): Promise<void> {
  await Promise.race([sink.waitFor(count), sleep(LONGEST_WAIT_MS, undefined, { ref: false })]);
}

/** A run counts only if it raised exactly the alerts that were due. */
export async function expectNoMore(sink: Sink, count: number): Promise<void> {
  await sleep(200);
  if (sink.received.length !== count)
    throw new Error(`${sink.received.length} alerts came, but ${count} were due`);
}

export function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]?.split(' ') ?? [];
  const [user, system] = fields.slice(11, 13);
  return (Number(user) + Number(system)) / CLOCK_TICKS_PER_SECOND;
}

/** Resident memory: now, or at its peak. */
export function megabytes(pid: number, which: 'VmRSS' | 'VmHWM'): number {
  const status = readFileSync(`/proc/${pid}/status`, 'utf8');
  return Number(new RegExp(`${which}:\\s+(\\d+)`).exec(status)?.[1]) / 1024;
}

/** In milliseconds. */
export async function timed(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export function median(numbers: readonly number[]): number {
  return percentile(numbers, 0.5);
}

export function percentile(numbers: readonly number[], share: number): number {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length * share)] ?? Number.NaN;
}
