// The benchmark's command line.
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { z } from 'zod';
import { messageOf } from '../pipeline/errors.js';

const USAGE = "Usage: npm run bench -- [WORKLOAD...] [--peer 'COMMAND'] [--rounds N]";

export interface Options {
  readonly names: readonly string[];
  /** The command that starts the other server. */
  readonly peer: readonly string[] | undefined;
  readonly rounds: number;
}

export function readOptions(): Options {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { peer: { type: 'string' }, rounds: { type: 'string', default: '3' } },
    });
    const rounds = z.int().min(1).safeParse(Number(values.rounds)).data;
    if (!rounds) throw new Error('--rounds takes a whole number above 0');
    return { names: positionals, peer: values.peer ? runnable(values.peer) : undefined, rounds };
  } catch (error) {
    return refuse(messageOf(error));
  }
}

export function refuse(problem: string): never {
  console.error(`${problem}\n${USAGE}`);
  process.exit(1);
}

function runnable(command: string): string[] {
  const [program = '', ...args] = command.split(' ');
  const { error } = spawnSync(program, [...args, 'version']);
  if (error) throw new Error(`cannot run the peer: ${error.message}`);
  return [program, ...args];
}
