// Series that keep changing, as containers do. With expiry on, memory must not grow with their number.
import { setTimeout as sleep } from 'node:timers/promises';
import { Daemon } from '../tools/daemon.js';
import { define, megabytes, writeAll } from './measure.js';

const POINTS = 10_000_000;
const POINTS_PER_SERIES = 10;
const SERIES_AT_ONCE = 5000;
/** One series in so many goes with its alert open. */
const CRITICAL_EVERY = 50;
/** Groups expire by the clock, so their number follows the rate, which must therefore be even. */
const POINTS_PER_SECOND = 80_000;
const SAMPLES = 20;
/** Garbage collection alone moves resident memory about this much. */
const MOST_GROWTH = 1.2;

const SCRIPT = `stream|from().measurement('cpu').groupBy('pod')
|window().period(1m).every(10s)|mean('usage')
|alert().crit(lambda: "mean" > 90.0).stateChangesOnly().topic('pods')
|httpOut('latest')`;

/** Throws unless the last quarter of the run needs about as much memory as the second. */
export async function measureChurn(command: readonly string[]): Promise<string> {
  const daemon = await Daemon.start({ command, config: '[groups]\nidle-expiry = "1s"' });
  try {
    await define(daemon, 'churn', SCRIPT);
    const samples = await writeAndSample(daemon);
    await expectClosedAlerts(daemon);
    const quarter = SAMPLES / 4;
    const early = Math.round(Math.max(...samples.slice(quarter, 2 * quarter)));
    const late = Math.round(Math.max(...samples.slice(-quarter)));
    const figures = `at most ${early} MB in the second quarter, and ${late} MB in the last`;
    if (late > early * MOST_GROWTH) throw new Error(`memory grows: ${figures}`);
    return `flat over ${(POINTS / POINTS_PER_SERIES).toLocaleString('en')} series: ${figures}`;
  } finally {
    await daemon.remove();
  }
}

async function writeAndSample(daemon: Daemon): Promise<number[]> {
  const ticks = POINTS / SERIES_AT_ONCE;
  const samples: number[] = [];
  for (let tick = 1; tick <= ticks; tick++) {
    const pause = sleep((1000 * SERIES_AT_ONCE) / POINTS_PER_SECOND);
    await Promise.all([writeAll(daemon, [bodyAt(tick)]), pause]);
    if (tick % (ticks / SAMPLES) !== 0) continue;
    const resident = megabytes(daemon.process.pid, 'VmRSS');
    samples.push(resident);
    const points = (tick * SERIES_AT_ONCE).toLocaleString('en');
    const groups = await metric(daemon, 'farad_task_groups');
    console.log(`  ${points} points: ${Math.round(resident)} MB, ${groups} groups`);
  }
  return samples;
}

/** Each tick, a tenth of the series are replaced. */
function bodyAt(tick: number): string {
  const first = tick * (SERIES_AT_ONCE / POINTS_PER_SERIES);
  const time = `${1_700_000_000 + tick * 10}000000000`;
  const lines = Array.from({ length: SERIES_AT_ONCE }, (_, index) => {
    const pod = first + index;
    return `cpu,pod=pod-${pod} usage=${pod % CRITICAL_EVERY === 0 ? 95 : pod % 80} ${time}`;
  });
  return lines.join('\n');
}

/** Flat memory counts only if no group was refused, and the alerts of those that went were closed. */
async function expectClosedAlerts(daemon: Daemon): Promise<void> {
  if ((await metric(daemon, 'farad_task_has_error')) !== 0) throw new Error('the task shows an error');
  const events = await metric(daemon, 'farad_topic_events_total');
  const open = await metric(daemon, 'farad_topic_open_alerts');
  const due = POINTS / POINTS_PER_SERIES / CRITICAL_EVERY;
  const isRight = (events + open) / 2 >= due && open < due / 4;
  if (!isRight) throw new Error(`${due} alerts were due, but ${events} events came and ${open} are open`);
}

async function metric({ url }: Daemon, name: string): Promise<number> {
  const text = await (await fetch(`${url}/metrics`)).text();
  return Number(new RegExp(`^${name}\\{.*\\} (\\S+)$`, 'm').exec(text)?.[1]);
}
