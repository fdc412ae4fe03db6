#!/usr/bin/env node
import { homedir } from 'node:os';
import { join } from 'node:path';
import { isLoopback } from '../api/access/callers.js';
import { serveAgent } from '../api/bitflow-agent/serve.js';
import { messageOf } from '../pipeline/errors.js';
import { signalGroup } from '../server/bitflow-agent/processes.js';
import { parseAddress } from '../server/config/checks.js';
import { Log } from '../server/log.js';
import { describeFlags, type FlagValues, parseArguments, UsageError } from './flags.js';

const PATIENCE_MS = 5000;

const FLAGS = {
  e: { value: 'FILE', doc: 'The program that runs scripts; bitflow-pipeline on the PATH by default.' },
  h: { value: 'HOST:PORT', doc: 'Where to listen; 127.0.0.1:8080 by default. :PORT means all addresses.' },
  m: { value: 'URL', doc: 'Gets one GET once the agent listens, and must answer 200.' },
  tag: { value: 'KEY=VALUE', doc: 'Shown by /info.', isRepeated: true },
  data: { value: 'FOLDER', doc: 'Holds the records; ~/.local/state/bitflow-process-agent/PORT by default.' },
  keep: { value: 'N', doc: 'How many ended pipelines are remembered; 1000 by default.' },
  help: { doc: 'Prints this.' },
} as const;

function tagOf(text: string): [string, string] {
  const [, key, value = ''] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (!key) throw new UsageError(`-tag must be KEY=VALUE, not ${text}`);
  return [key, value];
}

function managerOf(url: string): URL {
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url);
  throw new UsageError('-m must be a URL that begins with http:// or https://');
}

function countOf(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new UsageError(`-keep must be a whole number above 0, not ${text}`);
}

function defaultFolder(port: number): string {
  const state = process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state');
  return join(state, 'bitflow-process-agent', String(port));
}

/** A second signal ends the process at once, and leaves the pipelines to the next start. */
function nextStopSignal(): Promise<string> {
  let isStopping = false;
  return new Promise((resolve) => {
    const onSignal = (signal: string): void => {
      if (isStopping) process.exit(1);
      isStopping = true;
      resolve(signal);
    };
    process.on('SIGTERM', onSignal).on('SIGINT', onSignal);
  });
}

async function run(flags: FlagValues<typeof FLAGS>): Promise<void> {
  const address = parseAddress(flags.h ?? '127.0.0.1:8080');
  if (!address) throw new UsageError(`-h must be HOST:PORT, such as 127.0.0.1:8080, not ${flags.h}`);
  const log = Log.open('STDERR', 'info');
  const stopSignal = nextStopSignal();
  const agent = await serveAgent({
    ...address,
    executable: flags.e ?? 'bitflow-pipeline',
    manager: flags.m === undefined ? undefined : managerOf(flags.m),
    tags: new Map(flags.tag.map(tagOf)),
    folderFor: (port) => flags.data ?? defaultFolder(port),
    mostEnded: countOf(flags.keep ?? '1000'),
    patienceMs: PATIENCE_MS,
    sendSignal: signalGroup,
    log,
  });
  log.write('info', 'listening', { addr: agent.address });
  if (!isLoopback(address.host))
    log.write('warn', 'whoever can reach this address can run code as this user');
  log.write('info', 'shutting down', { signal: await stopSignal });
  await agent.close();
  await log.flush();
}

try {
  const { flags, positionals } = parseArguments(process.argv.slice(2), FLAGS);
  if (positionals.length > 0) throw new UsageError(`unexpected argument ${positionals[0]}`);
  if (!flags.help) await run(flags);
  const help = flags.help ? `Usage: bitflow-process-agent [flags]\n\n${describeFlags(FLAGS)}\n` : '';
  process.stdout.write(help, () => process.exit(0));
} catch (error) {
  const advice = error instanceof UsageError ? " (see 'bitflow-process-agent -help')" : '';
  process.stderr.write(`bitflow-process-agent: ${messageOf(error)}${advice}\n`, () => process.exit(1));
}
