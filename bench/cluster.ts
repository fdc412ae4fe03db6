// Three NATS servers and two members, all on this machine. Member `a` leads, and `b` owns the task that is timed.
import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon } from '../tools/daemon.js';
import { NatsServers } from '../tools/nats.js';
import { type Sink, startSink } from '../tools/sink.js';
import { awaitAlerts, cpuSeconds, define, expectNoMore, median, timed, writeAll } from './measure.js';
import { alertCount, makeBodies, pointCount, type Workload } from './workloads.js';

const NAMESPACE = 'bench';
const PROBE_EVERY_MS = 100;
const PROBES_BEFORE = 20;
const PROBES_AFTER = 20;
const MOST_TRIES = 20;
const PROBE_SCRIPT = `stream|from().measurement('probe')|alert().crit(lambda: TRUE).post('$SINK')`;

interface Rig {
  readonly nats: NatsServers;
  readonly a: Daemon;
  readonly b: Daemon;
  readonly sink: Sink;
}

async function withCluster<Result>(
  scripts: readonly string[],
  work: (rig: Rig) => Promise<Result>,
): Promise<Result> {
  const [nats, sink] = await Promise.all([NatsServers.start(), startSink()]);
  const members: Daemon[] = [];
  try {
    for (const name of 'ab')
      members.push(await Daemon.start({ config: nats.section(NAMESPACE, `name = "${name}"`) }));
    const [a, b] = members as [Daemon, Daemon];
    // The first task goes to the first member. This one reads another database, so that member fetches nothing.
    await define(a, 'idle', 'stream|from()', 'elsewhere');
    for (const [index, script] of scripts.entries())
      await define(a, `t${index}`, script.replace('$SINK', sink.url));
    return await work({ nats, a, b, sink });
  } finally {
    await Promise.all([...members.map((member) => member.remove()), nats.remove(), sink.close()]);
  }
}

/** Member `a` takes the writes. Gives the points a second, and then CPU seconds a million of `a`, `b` and NATS. */
function throughputOf(workload: Workload, bodies: readonly Buffer[][]): Promise<number[]> {
  const scripts = workload.tasks.map(({ script }) => script);
  return withCluster(scripts, async ({ nats, a, b, sink }) => {
    const pids = [[a.process.pid], [b.process.pid], nats.servers.map(({ process }) => process?.pid ?? 0)];
    const used = (): number[] => pids.map((group) => group.reduce((sum, pid) => sum + cpuSeconds(pid), 0));
    const before = used();
    const ms = await timed(async () => {
      await Promise.all(bodies.map((list) => writeAll(a, list)));
      await awaitAlerts(sink, alertCount(workload));
    });
    const millions = pointCount(workload) / 1e6;
    const costs = used().map((seconds, index) => (seconds - (before[index] ?? 0)) / millions);
    await expectNoMore(sink, alertCount(workload));
    return [(millions * 1e9) / ms, ...costs];
  });
}

export async function measureClusterThroughput(workload: Workload, rounds: number): Promise<string> {
  const bodies = makeBodies(workload);
  const runs: number[][] = [];
  for (let round = 0; round < rounds; round++) runs.push(await throughputOf(workload, bodies));
  const medianAt = (index: number): number => median(runs.map((run) => run[index] ?? 0));
  const [taking, running, nats] = [1, 2, 3].map((index) => medianAt(index).toFixed(2));
  const bytes = bodies.flat().reduce((sum, body) => sum + body.length, 0) / pointCount(workload);
  const costs = `CPU s per million: ${taking} to take them, ${running} to run the task, ${nats} in NATS`;
  return `${Math.round(medianAt(0)).toLocaleString('en')} points/s of ${Math.round(bytes)} bytes; ${costs}`;
}

interface Fault {
  readonly survivor: 'a' | 'b';
  cause(rig: Rig): unknown;
}

const FAULTS = new Map<string, Fault>([
  ['the owner is stopped', { survivor: 'a', cause: ({ b }) => b.process.stop() }],
  ['the leader is stopped', { survivor: 'b', cause: ({ a }) => a.process.stop() }],
  ['the owner is killed', { survivor: 'a', cause: ({ b }) => b.process.stop('SIGKILL') }],
  ['the leader is killed', { survivor: 'b', cause: ({ a }) => a.process.stop('SIGKILL') }],
  ['the leader hangs', { survivor: 'b', cause: ({ a }) => process.kill(a.process.pid, 'SIGSTOP') }],
  [
    "the journal's NATS leader is killed",
    { survivor: 'b', cause: async ({ nats }) => (await nats.leaderOf(`${NAMESPACE}_journal`)).kill() },
  ],
]);

/** The longest that a point took from its first sending to its alert, in seconds. */
function failoverOf({ survivor, cause }: Fault): Promise<number> {
  return withCluster([PROBE_SCRIPT], async (rig) => {
    const delays: Promise<number>[] = [];
    async function probe(member: Daemon, count: number): Promise<void> {
      for (let left = count; left > 0; left--) {
        const number = delays.length + 1;
        const sent = writeUntilTaken(member, `probe v=1 ${number}`);
        delays.push(timed(() => sent.then(() => whenAlerted(rig.sink, number))));
        await Promise.all([sent, sleep(PROBE_EVERY_MS)]);
      }
    }
    await probe(rig.a, PROBES_BEFORE);
    await Promise.all([cause(rig), probe(rig[survivor], PROBES_AFTER)]);
    return Math.max(...(await Promise.all(delays))) / 1000;
  });
}

/** A delivery that was in flight comes twice, and counts once. */
async function whenAlerted(sink: Sink, count: number): Promise<void> {
  const distinct = (): number => new Set(sink.received.map(({ headers }) => headers['idempotency-key'])).size;
  while (distinct() < count) {
    const before = sink.received.length;
    await awaitAlerts(sink, before + 1);
    if (sink.received.length === before) throw new Error(`${distinct()} alerts came, but ${count} were due`);
  }
}

async function writeUntilTaken(member: Daemon, line: string): Promise<void> {
  for (let tries = 1; ; tries++) {
    try {
      return await writeAll(member, [line]);
    } catch (error) {
      if (tries === MOST_TRIES) throw error;
    }
  }
}

/** The owner of 100,000 windows is killed just before the last writes, whose alerts then come from the other. */
function largeFailoverOf(workload: Workload, bodies: readonly Buffer[][]): Promise<number> {
  const scripts = workload.tasks.map(({ script }) => script);
  return withCluster(scripts, async ({ a, b, sink }) => {
    const cut = Math.floor(0.85 * (bodies[0]?.length ?? 0));
    await Promise.all(bodies.map((list) => writeAll(a, list.slice(0, cut))));
    await awaitAlerts(sink, (alertCount(workload) * 2) / 3);
    await b.process.stop('SIGKILL');
    const ms = await timed(async () => {
      await Promise.all(bodies.map((list) => writeAll(a, list.slice(cut))));
      await awaitAlerts(sink, alertCount(workload));
    });
    await expectNoMore(sink, alertCount(workload));
    return ms / 1000;
  });
}

export async function measureFailover(large: Workload, rounds: number): Promise<string> {
  const bodies = makeBodies(large);
  const cases = new Map([...FAULTS].map(([name, fault]) => [name, () => failoverOf(fault)]));
  cases.set('the owner of 100,000 windows is killed', () => largeFailoverOf(large, bodies));
  const lines: string[] = [];
  for (const [name, run] of cases) {
    const seconds: number[] = [];
    for (let round = 0; round < rounds; round++) seconds.push(await run());
    lines.push(`\n  ${name}: ${Math.min(...seconds).toFixed(1)} to ${Math.max(...seconds).toFixed(1)} s`);
  }
  return lines.join('');
}
