import type { EndpointOptions } from '../../server/bitflow/options.js';
import {
  describeFlags,
  type Flags,
  type FlagValues,
  parseArguments,
  splitFlag,
  UsageError,
} from '../flags.js';

const FLAGS = {
  f: { value: 'FILE', doc: 'Reads the script from a file.' },
  s: { value: 'SCRIPT', doc: 'The script.' },
  P: { value: 'A,B', doc: 'JavaScript modules with plug-ins.', isRepeated: true, formerly: 'p' },
  capabilities: { doc: 'Prints the steps and forks as JSON.', formerly: 'json-capabilities' },
  'print-pipeline': { doc: "Checks the script and prints its graph in Graphviz's language." },
  'files-append': { doc: 'Appends to output files, with new headers in the stream.' },
  'files-clean': { doc: 'Deletes output files and their numbered successors at the start.' },
  'files-robust': { doc: 'Warns of a bad input file, and goes on to the next.' },
  'files-keep-alive': { doc: 'Keeps running after the last input file.' },
  'listen-buffer': { value: 'N', doc: 'How many samples a listening sink replays to a new client.' },
  'listen-limit': { value: 'N', doc: 'The most senders that a listening source has at once.' },
  'tcp-limit': { value: 'N', doc: 'Ends a TCP endpoint once so many connections have finished.' },
  'source-tag': { value: 'KEY', doc: "Sets this tag to each sample's file name or peer address." },
  v: { doc: 'Logs more: rejected plug-ins, connections, and statistics at the end.' },
  q: { doc: 'Logs only warnings.' },
  help: { doc: 'Prints this.', formerly: 'h' },
} as const satisfies Flags;

export type PipelineFlags = FlagValues<typeof FLAGS>;

export const USAGE = `Usage: bitflow-pipeline [flags] [script words...]

Runs a Bitflow script, such as 'in.csv -> avg(window=10) -> out.csv'.

${describeFlags(FLAGS)}
`;

/** Flags come first: from the first word that is none, all is script. */
export function readArguments(args: readonly string[]): { flags: PipelineFlags; words: string[] } {
  const all: Flags = FLAGS;
  let count = 0;
  for (let argument = args[0]; argument !== undefined; argument = args[count]) {
    const { name, inline } = splitFlag(argument);
    if (name === undefined || !/^--?\w/.test(argument)) break;
    const flag = Object.entries(all).find(([known, { formerly }]) => [known, formerly].includes(name))?.[1];
    count += flag?.value && inline === undefined ? 2 : 1;
  }
  const words = args.slice(args[count] === '--' ? count + 1 : count);
  return { flags: parseArguments(args.slice(0, count), FLAGS).flags, words };
}

export function endpointOptions(flags: PipelineFlags): EndpointOptions {
  const count = (name: 'listen-buffer' | 'listen-limit' | 'tcp-limit'): number => {
    const text = flags[name] ?? '0';
    if (!/^\d{1,15}$/.test(text)) throw new UsageError(`-${name} must be 0 or more, not ${text}`);
    return Number(text);
  };
  return {
    filesAppend: flags['files-append'],
    filesClean: flags['files-clean'],
    filesRobust: flags['files-robust'],
    filesKeepAlive: flags['files-keep-alive'],
    listenBuffer: count('listen-buffer'),
    listenLimit: count('listen-limit'),
    tcpLimit: count('tcp-limit'),
    sourceTag: flags['source-tag'],
  };
}
