import { existsSync, readFileSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { Registry } from '../../pipeline/bitflow/registry.js';
import { compileScript } from '../../pipeline/bitflow/script/compile.js';
import { printPipeline } from '../../pipeline/bitflow/script/print.js';
import type { Clock } from '../../pipeline/clock.js';
import { messageOf } from '../../pipeline/errors.js';
import type { LogLevel } from '../../pipeline/run/services.js';
import { decodeText } from '../../pipeline/text/encoding.js';
import { CHECK_NOTICE, CHECK_NOTICE_VARIABLE } from '../../server/bitflow/check-notice.js';
import type { RunOptions, Terminal } from '../../server/bitflow/options.js';
import { loadPlugins } from '../../server/bitflow/plugins/load.js';
import { runPipeline } from '../../server/bitflow/run.js';
import { Log } from '../../server/log.js';
import { UsageError } from '../flags.js';
import { endpointOptions, type PipelineFlags, readArguments, USAGE } from './flags.js';

export interface Surroundings {
  readonly terminal: Terminal & { readonly stderr: Writable };
  readonly clock: Clock;
  readonly signal: AbortSignal;
}

/** Gives the exit code: 2 for wrong flags, and 1 for any other error. */
export async function main(args: readonly string[], surroundings: Surroundings): Promise<number> {
  try {
    await run(args, surroundings);
    return 0;
  } catch (error) {
    const advice = error instanceof UsageError ? '\nSee bitflow-pipeline -help.' : '';
    surroundings.terminal.stderr.write(`bitflow-pipeline: ${messageOf(error)}${advice}\n`);
    return error instanceof UsageError ? 2 : 1;
  }
}

async function run(args: readonly string[], surroundings: Surroundings): Promise<void> {
  const { stdout, stderr, env } = surroundings.terminal;
  const { flags, words } = readArguments(args);
  if (flags.help) return void stdout.write(USAGE);
  const options = endpointOptions(flags);
  const output = new Log(stderr, levelOf(flags));
  const log: RunOptions['log'] = (level, message, fields) => output.write(level, message, fields);
  const registry = new Registry();
  for (const path of flags.P.flatMap((list) => list.split(',')).filter(Boolean)) {
    await loadPlugins(path, registry, log);
  }
  const graph = flags.capabilities ? undefined : compileScript(scriptOf(flags, words), registry);
  if (env[CHECK_NOTICE_VARIABLE]) stderr.write(CHECK_NOTICE);
  if (!graph) return void stdout.write(`${JSON.stringify(registry.capabilities())}\n`);
  if (flags['print-pipeline']) return void stdout.write(`${printPipeline(graph)}\n`);
  const { nodes } = await runPipeline(graph, { ...options, ...surroundings, log });
  for (const [node, { sent, averageNanos }] of [...nodes].slice(1)) {
    log('debug', 'statistics', { node, emitted: sent, avg_exec_time_ns: averageNanos });
  }
}

function levelOf({ v, q }: PipelineFlags): LogLevel {
  if (v) return 'debug';
  return q ? 'warn' : 'info';
}

function scriptOf({ f, s }: PipelineFlags, words: readonly string[]): string {
  const given = [f, s, words[0]].filter((each) => each !== undefined);
  if (given.length !== 1) throw new UsageError('expected one script: as arguments, with -f or with -s');
  const joined = words.join(' ');
  const file = words.length === 1 && joined.endsWith('.bf') && existsSync(joined) ? joined : f;
  return file === undefined ? (s ?? joined) : decodeText(readFileSync(file));
}
