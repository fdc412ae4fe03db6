// What the system tells of processes. Linux has /proc, and elsewhere `ps` is asked.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';

const HAS_PROC = existsSync('/proc/self/stat');
/** In /proc/PID/stat, counted from the state, which follows the name. */
const START_TIME_FIELD = 19;

/** Signals a process with all that it has started. Throws if that is not permitted. */
export type SendSignal = (pid: number, signal: NodeJS.Signals) => void;

export const signalGroup: SendSignal = (pid, signal) => {
  try {
    process.kill(process.platform === 'win32' ? pid : -pid, signal);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
  }
};

/** When the process began, which one that inherits its id cannot share. Nothing if it has ended. */
export function birthOf(pid: number): string | undefined {
  if (!HAS_PROC) return /^[^Z\s]\S*\s+(.+)/.exec(ps('-o', 'stat=', '-o', 'lstart=', '-p', String(pid)))?.[1];
  const stat = readUnlessGone(`/proc/${pid}/stat`);
  const fields = stat?.slice(stat.lastIndexOf(')') + 2).split(' ');
  if (!fields || fields[0] === 'Z') return undefined;
  // The start time counts from the boot.
  return `${readUnlessGone('/proc/sys/kernel/random/boot_id')?.trim()}/${fields[START_TIME_FIELD]}`;
}

export function countProcesses(): number {
  const names = HAS_PROC ? readdirSync('/proc') : ps('-A', '-o', 'pid=').split(/\s+/);
  return names.filter((name) => /^\d+$/.test(name)).length;
}

function readUnlessGone(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch (error) {
    // Where others' processes are hidden, one that cannot be read is not ours.
    if (/^(ENOENT|ESRCH|EACCES|EPERM)$/.test((error as NodeJS.ErrnoException).code ?? '')) return undefined;
    throw error;
  }
}

function ps(...args: string[]): string {
  const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
  return spawnSync('ps', args, { encoding: 'utf8', env }).stdout?.trim() ?? '';
}
