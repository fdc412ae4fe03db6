import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, mkdtemp, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const PIPELINE = fileURLToPath(new URL('../cli/bitflow-pipeline.js', import.meta.url));
const INPUT_BYTES = 2 ** 30;
const METRICS = Array.from({ length: 10 }, (_, index) => `metric${index}`);
const ROWS_PER_SECOND = 1000;
const FIRST_SECOND = 1_700_000_000;
/** Makes the process print its peak of resident memory, in KiB, as it exits. `maxRSS` would count its parent's too. */
const REPORT_PEAK = `data:text/javascript,import { readFileSync } from 'node:fs';
process.on('exit', () => console.log(/VmHWM:(.*)kB/.exec(readFileSync('/proc/self/status', 'utf8'))[1]))`;

/** Takes a CSV of 1 GiB through `avg(window=10)` to binary, timed from the start of the process to its exit. */
export async function measureBitflow(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'farad-bench-'));
  try {
    const samples = await writeInput(join(folder, 'in.csv'));
    const command = ['--import', REPORT_PEAK, PIPELINE, 'in.csv -> avg(window=10) -> out.bin'];
    const start = performance.now();
    const child = spawn(process.execPath, command, { cwd: folder, stdio: ['ignore', 'pipe', 'inherit'] });
    const [printed, [code]] = await Promise.all([child.stdout.toArray(), once(child, 'close')]);
    const seconds = (performance.now() - start) / 1000;
    if (code !== 0) throw new Error(`bitflow-pipeline exited with ${code}`);
    await expectComplete(join(folder, 'out.bin'), samples);
    const rate = Math.round(samples / seconds).toLocaleString('en');
    return `${rate} samples/s, ${Math.round(Number(printed.join('')) / 1024)} MB`;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Gives the number of samples. Values have all their digits, as a collector writes them. */
async function writeInput(path: string): Promise<number> {
  const rests = Array.from({ length: ROWS_PER_SECOND }, (_, row) => {
    const values = METRICS.map((_, column) => 50 + 50 * Math.sin(row * METRICS.length + column));
    return `.${String(row).padStart(3, '0')}123456,${tagsOf(row)},${values.join(',')}\n`;
  });
  await appendFile(path, `time,tags,${METRICS.join(',')}\n`);
  let seconds = 0;
  for (let size = 0; size < INPUT_BYTES; seconds++) {
    const time = new Date((FIRST_SECOND + seconds) * 1000).toISOString().slice(0, 19).replace('T', ' ');
    const rows = time + rests.join(time);
    await appendFile(path, rows);
    size += rows.length;
  }
  return seconds * ROWS_PER_SECOND;
}

function tagsOf(row: number): string {
  return `dc=eu host=host-${String(row % 100).padStart(2, '0')}`;
}

async function expectComplete(path: string, samples: number): Promise<void> {
  const names = METRICS.flatMap((name) => [name, `${name}_avg`]);
  const header = `timB\ntags\n${names.join('\n')}\n\n`;
  const expected = header.length + samples * (`X${tagsOf(0)}\n`.length + 8 + 8 * names.length);
  const { size } = await stat(path);
  if (size !== expected) throw new Error(`expected ${expected} bytes of output, but got ${size}`);
}
