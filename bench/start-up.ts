import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Daemon, PROJECT_ROOT } from '../tools/daemon.js';
import { define, median, megabytes, timed } from './measure.js';
import { MIX } from './mix.js';

const ROUNDS = 5;
const TASKS = 1000;
const IDLE_MS = 3000;

/** How soon the server answers and the command line ends, and the memory of a server at rest. */
export async function measureStartUp(): Promise<string> {
  const daemon = await Daemon.start();
  const restart = async (): Promise<number> => {
    await daemon.process.stop();
    return timed(() => daemon.startAgain());
  };
  const command = [join(PROJECT_ROOT, 'dist/cli/kapacitor.js'), '-url', daemon.url, 'list', 'tasks'];
  try {
    const empty = await medianOf(restart);
    await sleep(IDLE_MS);
    const idle = Math.round(megabytes(daemon.process.pid, 'VmRSS'));
    const listing = await medianOf(() => timed(() => promisify(execFile)(process.execPath, command)));
    for (let index = 0; index < TASKS; index++) {
      const script = MIX.tasks[index % MIX.tasks.length]?.script ?? '';
      await define(daemon, `t${index}`, script.replace('$SINK', daemon.url));
    }
    const full = await medianOf(restart);
    return `ready in ${empty} empty and ${full} with ${TASKS} tasks; ${idle} MB idle; kapacitor list tasks in ${listing}`;
  } finally {
    await daemon.remove();
  }
}

async function medianOf(run: () => Promise<number>): Promise<string> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) times.push(await run());
  return `${(median(times) / 1000).toFixed(2)} s`;
}
