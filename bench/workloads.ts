// Telegraf-shaped loads. A few hosts spike twice, so that each run can check that it got every alert.
import { gzipSync } from 'node:zlib';
import { MIX } from './mix.js';

const WRITERS = 4;
const LINES_PER_BODY = 2500;

export interface Workload {
  readonly hosts: number;
  /** How many times each host reports, ten seconds apart. */
  readonly ticks: number;
  /** One host in so many spikes. */
  readonly spikeEvery: number;
  readonly hasMem?: boolean;
  /** A point comes after each task's definition, as on a live server, so that no two windows hold the same. */
  readonly startsTasksApart?: boolean;
  /** In place of the plain reports of `cpu`. Its bodies are gzipped. */
  readonly agent?: Agent;
  readonly tasks: readonly BenchTask[];
}

interface Agent {
  readonly linesPerReport: number;
  readonly linesPerBody: number;
  report(host: number, tick: number, percent: () => number): string[];
}

export interface BenchTask {
  /** `$SINK` stands for the receiver. */
  readonly script: string;
  readonly alertsPerSpikingHost: number;
}

const source = (measurement: string): string => `stream|from().measurement('${measurement}').groupBy('host')`;
const alert = (condition: string): string =>
  `|alert().crit(lambda: ${condition}).stateChangesOnly().post('$SINK')`;

function threshold(limit: number): BenchTask {
  const script = `${source('cpu')}.where(lambda: "cpu" == 'cpu-total')${alert(`"usage_user" + "usage_system" > ${limit}.0`)}`;
  return { script, alertsPerSpikingHost: 4 };
}

export function windowed(period: string, limit: number): BenchTask {
  const script = `${source('cpu')}|window().period(${period}).every(10s)|mean('usage_user')${alert(`"mean" > ${limit}.0`)}`;
  return { script, alertsPerSpikingHost: 3 };
}

const joined: BenchTask = {
  script: `var mem = ${source('mem')}
${source('cpu')}|join(mem).as('cpu', 'mem')
|eval(lambda: "cpu.usage_user" * "mem.used_percent" / 100.0).as('load')${alert('"load" > 300.0')}`,
  alertsPerSpikingHost: 4,
};

const hundredTasks = Array.from({ length: 100 }, (_, index) =>
  index % 2 ? windowed('1m', 300 + index) : threshold(300 + index),
);

export const WORKLOADS: ReadonlyMap<string, Workload> = new Map([
  ['threshold', { hosts: 1000, ticks: 1000, spikeEvery: 100, tasks: [threshold(300)] }],
  ['window', { hosts: 1000, ticks: 600, spikeEvery: 100, tasks: [windowed('5m', 300)] }],
  ['join', { hosts: 1000, ticks: 300, spikeEvery: 100, hasMem: true, tasks: [joined] }],
  ['tasks100', { hosts: 1000, ticks: 60, spikeEvery: 500, tasks: hundredTasks }],
  [
    'tasks100-apart',
    { hosts: 1000, ticks: 60, spikeEvery: 500, startsTasksApart: true, tasks: hundredTasks },
  ],
  ['series100k', { hosts: 100_000, ticks: 20, spikeEvery: 1000, tasks: [windowed('1m', 300)] }],
  ['mix', MIX],
]);

/** A calm report from before the load, of a host that is not in it. */
export function earlyReport(workload: Workload, index: number): string {
  return report({ ...workload, hasMem: false }, workload.hosts + index, -1, () => 0).join('');
}

export function pointCount({ hosts, ticks, hasMem, agent }: Workload): number {
  return hosts * ticks * (agent?.linesPerReport ?? (hasMem ? 2 : 1));
}

export function alertCount({ hosts, spikeEvery, tasks }: Workload): number {
  return Math.ceil(hosts / spikeEvery) * tasks.reduce((sum, task) => sum + task.alertsPerSpikingHost, 0);
}

/** One list of bodies for each writer. A host always belongs to the same one, so its points stay in order. */
export function makeBodies(workload: Workload): Buffer[][] {
  const percent = seededPercentages();
  const { agent } = workload;
  const pack = (text: string): Buffer => (agent ? gzipSync(text) : Buffer.from(text));
  const hostsPerWriter = workload.hosts / WRITERS;
  return Array.from({ length: WRITERS }, (_, writer) => {
    const bodies: Buffer[] = [];
    const lines: string[] = [];
    const flush = (): number => bodies.push(pack(lines.splice(0).join('')));
    for (let tick = 0; tick < workload.ticks; tick++) {
      for (let host = writer * hostsPerWriter; host < (writer + 1) * hostsPerWriter; host++) {
        lines.push(...(agent?.report(host, tick, percent) ?? report(workload, host, tick, percent)));
        if (lines.length >= (agent?.linesPerBody ?? LINES_PER_BODY)) flush();
      }
    }
    if (lines.length > 0) flush();
    return bodies;
  });
}

function report(
  { ticks, spikeEvery, hasMem }: Workload,
  host: number,
  tick: number,
  percent: () => number,
): string[] {
  const time = `${1_700_000_000 + tick * 10}000000000`;
  const tags = `dc=dc${host % 4},host=host-${host}`;
  const spikes = host % spikeEvery === 0 && (tick === Math.floor(ticks / 3) || tick === ticks - 2);
  const fields = [
    ...['guest', 'guest_nice', 'irq', 'nice', 'steal'].map((name) => `usage_${name}=0`),
    ...['idle', 'iowait', 'softirq', 'system'].map((name) => `usage_${name}=${percent()}`),
    `usage_user=${spikes ? 1e6 : percent()}`,
  ];
  const cpu = `cpu,cpu=cpu-total,${tags} ${fields.join(',')} ${time}\n`;
  if (!hasMem) return [cpu];
  const memory = `total=17179869184i,used=${Math.floor(percent() * 1e8)}i,used_percent=${10 + percent() * 0.9}`;
  return [cpu, `mem,${tags} ${memory} ${time}\n`];
}

function seededPercentages(): () => number {
  const modulus = 2 ** 31 - 1;
  let state = 1;
  return () => {
    state = (state * 48_271) % modulus;
    return (state / modulus) * 100;
  };
}
