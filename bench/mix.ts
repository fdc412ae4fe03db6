// A fleet as Telegraf reports it, and 200 rules that differ in filter, window and message.
import type { BenchTask, Workload } from './workloads.js';

const SERVICES = 10;
const HOSTS_PER_WRITER = 125;
const TICKS = 60;

/** What is watched of each measurement. One series of a spiking host spikes. */
const WATCHED = [
  { measurement: 'cpu', field: 'usage_user', filter: `"cpu" == 'cpu-total'`, groups: `'host'` },
  { measurement: 'mem', field: 'used_percent', filter: `"dc" != 'lab'`, groups: `'host'` },
  {
    measurement: 'disk',
    field: 'used_percent',
    filter: `"fstype" =~ /^(ext4|xfs)$/`,
    groups: `'host', 'path'`,
  },
  { measurement: 'net', field: 'drop_in', filter: `"interface" != 'lo'`, groups: `'host', 'interface'` },
];

/** Each gives the field `value`. */
const SHAPES: readonly ((field: string, minutes: number) => string)[] = [
  (field) => `|eval(lambda: float("${field}") * 2.0).as('value')`,
  (field, minutes) => `|window().period(${minutes}m).every(10s)|mean('${field}').as('value')`,
  (field, minutes) => `|window().period(${minutes + 2}m).every(10s).align()|max('${field}').as('value')`,
  (field, minutes) => `|movingAverage('${field}', ${minutes + 1}).as('value')`,
  (field) => `|derivative('${field}').unit(10s).nonNegative().as('value')`,
];

function rulesFor(service: number): BenchTask[] {
  return WATCHED.flatMap(({ measurement, field, filter, groups }) =>
    SHAPES.map((shape, index) => ({
      script: `stream|from().measurement('${measurement}').groupBy(${groups})
.where(lambda: "service" == 's${service}' AND ${filter})${shape(field, 1 + (service % 4))}
|alert().warn(lambda: "value" > ${1000 + service}).crit(lambda: "value" > ${2000 + index})
.id('${measurement}-${index}-{{ .Group }}').stateChangesOnly().noRecoveries()
.message('s${service}: {{ index .Tags "host" }} has ${field} at {{ index .Fields "value" }} (rule ${index})').post('$SINK')`,
      alertsPerSpikingHost: 1,
    })),
  );
}

function report(host: number, tick: number, percent: () => number): string[] {
  const place = host % HOSTS_PER_WRITER;
  const tags = `dc=dc${host % 4},host=host-${host},service=s${place % SERVICES}`;
  const spike = place < SERVICES && tick === TICKS - 2 ? 1e7 : 0;
  const bytes = (): string => `${Math.floor(percent() * 1e8)}i`;
  const cpu = (name: string, added = 0): string =>
    `cpu,cpu=${name},${tags} usage_guest=0,usage_guest_nice=0,usage_idle=${percent()},usage_iowait=${percent()},usage_irq=0,usage_nice=0,usage_softirq=${percent()},usage_steal=0,usage_system=${percent()},usage_user=${percent() + added}`;
  const disk = (path: string, added = 0): string =>
    `disk,device=sda,fstype=ext4,mode=rw,path=${path},${tags} free=${bytes()},inodes_free=${bytes()},total=500107862016i,used=${bytes()},used_percent=${percent() + added}`;
  const net = (name: string, added = 0): string =>
    `net,interface=${name},${tags} bytes_recv=${bytes()},bytes_sent=${bytes()},drop_in=${Math.floor(percent()) + added}i,drop_out=0i,err_in=0i,err_out=0i,packets_recv=${bytes()},packets_sent=${bytes()}`;
  const mem = `mem,${tags} available=${bytes()},available_percent=${percent()},buffered=${bytes()},cached=${bytes()},free=${bytes()},total=17179869184i,used=${bytes()},used_percent=${percent() + spike}`;
  const cores = [0, 1, 2, 3].map((core) => cpu(`cpu${core}`));
  const lines = [
    ...cores,
    cpu('cpu-total', spike),
    mem,
    disk('/', spike),
    disk('/var'),
    net('eth0', spike),
    net('lo'),
  ];
  return lines.map((line) => `${line} ${1_700_000_000 + tick * 10}000000000\n`);
}

export const MIX: Workload = {
  hosts: 4 * HOSTS_PER_WRITER,
  ticks: TICKS,
  // Each rule watches one service, of which each writer has one spiking host.
  spikeEvery: HOSTS_PER_WRITER,
  agent: { report, linesPerReport: 10, linesPerBody: 1000 },
  tasks: Array.from({ length: SERVICES }, (_, service) => rulesFor(service)).flat(),
};
