import { execFile } from 'node:child_process';
import { appendFile, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const KAPACITOR = fileURLToPath(new URL('../cli/kapacitor.js', import.meta.url));
const HOSTS = 1000;
const TICKS = 2000;
/** Every host is busy in one tick of this many, which makes two events. */
const TICKS_PER_INCIDENT = 1000;
const SCRIPT = `stream|from().measurement('cpu').groupBy('host')|alert().crit(lambda: "idle" < 10).stateChangesOnly()`;

/** Points a second that `kapacitor backtest` takes through a threshold rule, from its start to its exit. */
export async function measureBacktest(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'farad-bench-'));
  const [tick, input] = [join(folder, 'rule.tick'), join(folder, 'points.lp')];
  try {
    await writeFile(tick, SCRIPT);
    for (let index = 0; index < TICKS; index++) await appendFile(input, linesAt(index));
    const command = [KAPACITOR, 'backtest', '-json', '-tick', tick, '-input', input];
    const start = performance.now();
    const { stdout } = await promisify(execFile)(process.execPath, command, { maxBuffer: 2 ** 24 });
    const seconds = (performance.now() - start) / 1000;
    const [events, expected] = [stdout.split('\n').length - 1, (2 * HOSTS * TICKS) / TICKS_PER_INCIDENT];
    if (events !== expected) throw new Error(`expected ${expected} events, but got ${events}`);
    return `${Math.round((HOSTS * TICKS) / seconds).toLocaleString('en')} points/s`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function linesAt(tick: number): string {
  const lines = Array.from({ length: HOSTS }, (_, host) => {
    const idle = tick % TICKS_PER_INCIDENT === host % 500 ? 2 : 50 + ((tick + host) % 40);
    return `cpu,dc=eu,host=host-${host} idle=${idle}.5,user=12.25 ${1_700_000_000 + 10 * tick}000000000\n`;
  });
  return lines.join('');
}
