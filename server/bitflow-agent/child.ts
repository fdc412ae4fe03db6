// A pipeline's process: one that this agent starts, or one that an earlier agent left behind.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { KnownProcess } from '../../store/bitflow-agent/tables.js';
import { askingForNotice, CHECK_NOTICE } from '../bitflow/check-notice.js';
import type { OutputTail } from './output-tail.js';
import { birthOf, type SendSignal } from './processes.js';
import { happensWithin } from './waiting.js';

/** A descendant that has left the process group can hold the output open for ever. */
const LAST_OUTPUT_MS = 500;
const SURVIVOR_CHECK_MS = 50;

/** As Go words them. */
const SIGNAL_NAMES = new Map([
  ['SIGKILL', 'killed'],
  ['SIGTERM', 'terminated'],
  ['SIGINT', 'interrupt'],
  ['SIGHUP', 'hangup'],
  ['SIGABRT', 'aborted'],
  ['SIGSEGV', 'segmentation fault'],
]);

export interface Child {
  /** Nothing if it ended before it could be looked at. */
  readonly known: KnownProcess | undefined;
  /** Gives what was wrong with its end, such as `exit status 1`, or an empty text. */
  readonly exit: Promise<string>;
  /** Resolves if it says that its script is checked. */
  readonly checked?: Promise<void>;
  /** Does nothing once it has ended, as its id may then be another's. */
  signal(signal: NodeJS.Signals): void;
}

export async function startChild(
  [program, ...args]: readonly [string, ...string[]],
  output: OutputTail,
  send: SendSignal,
): Promise<Child> {
  // In a group of its own, so that a signal also reaches what a wrapper script has started.
  const child = spawn(program, args, {
    detached: true,
    env: askingForNotice(),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const { pid } = child;
  if (pid === undefined) throw (await once(child, 'error'))[0];
  const streams = [child.stdout, child.stderr];
  child.stdout.on('data', (chunk: Buffer) => output.add(chunk));
  const checked = collectAroundNotice(child.stderr, output);
  const closed = once(child, 'close');
  const exit = once(child, 'exit').then(async () => {
    endLeftovers(pid, send);
    await happensWithin(closed, LAST_OUTPUT_MS);
    for (const stream of streams) stream.destroy();
    if (child.signalCode) return `signal: ${SIGNAL_NAMES.get(child.signalCode) ?? child.signalCode}`;
    return child.exitCode === 0 ? '' : `exit status ${child.exitCode}`;
  });
  const birth = birthOf(pid);
  return {
    known: birth === undefined ? undefined : { pid, birth },
    exit,
    checked,
    signal(signal) {
      if (child.exitCode === null && child.signalCode === null) send(pid, signal);
    },
  };
}

/** Resolves at the notice, which is kept out of the output. It is short enough to come in one piece. */
function collectAroundNotice(stderr: Readable, output: OutputTail): Promise<void> {
  let isAwaited = true;
  return new Promise((resolve) => {
    stderr.on('data', (chunk: Buffer) => {
      const start = isAwaited ? chunk.indexOf(CHECK_NOTICE) : -1;
      if (start < 0) return output.add(chunk);
      isAwaited = false;
      output.add(Buffer.concat([chunk.subarray(0, start), chunk.subarray(start + CHECK_NOTICE.length)]));
      resolve();
    });
  });
}

/** Nothing if the process has ended, whether or not another has its id now. */
export function findSurvivor(known: KnownProcess, send: SendSignal): Child | undefined {
  const isAlive = (): boolean => birthOf(known.pid) === known.birth;
  if (!isAlive()) return undefined;
  const watch = async (): Promise<string> => {
    while (isAlive()) await sleep(SURVIVOR_CHECK_MS, undefined, { ref: false });
    // While its group has members, the id is given to no other process.
    if (birthOf(known.pid) === undefined) endLeftovers(known.pid, send);
    return '';
  };
  return {
    known,
    exit: watch(),
    signal(signal) {
      if (isAlive()) send(known.pid, signal);
    },
  };
}

function endLeftovers(group: number, send: SendSignal): void {
  try {
    send(group, 'SIGKILL');
  } catch {
    // They have become another user's, and the pipeline itself has ended.
  }
}
