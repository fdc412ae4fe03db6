// The commands of `kapacitord`.
import { messageOf } from '../../pipeline/errors.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { printConfig } from '../../server/config/print.js';
import { KAPACITOR_VERSION } from '../../server/version.js';
import { describeFlags, type Flags, parseFlags, twoColumns, UsageError } from '../flags.js';
import { downgrade, moveToCluster, restore } from './data-commands.js';
import { withProfiles } from './profile-files.js';
import { run } from './run.js';
import { configFrom } from './settings.js';

interface Command {
  readonly doc: string;
  readonly flags: Flags<string>;
  /** Gives what to print. */
  execute(flags: Partial<Record<string, string>>): Promise<string | undefined> | string;
}

const configFlags = {
  config: { value: 'FILE', doc: 'The configuration file.' },
  hostname: { value: 'NAME', doc: "This server's name, instead of the configured one." },
};

const COMMANDS: ReadonlyMap<string, Command> = new Map<string, Command>([
  [
    'run',
    {
      doc: 'Runs the server. This is the default.',
      flags: {
        ...configFlags,
        pidfile: { value: 'FILE', doc: 'Holds the process id while the server runs.' },
        'log-file': { value: 'FILE', doc: 'STDERR, STDOUT or a path.' },
        'log-level': { value: 'LEVEL', doc: 'DEBUG, INFO, WARN or ERROR.' },
        'disable-handlers': { value: 'KINDS', doc: 'Handlers that are refused, such as exec,log.' },
        'blacklist-cidrs': {
          value: 'RANGES',
          doc: 'What outgoing HTTP may not reach: 10.0.0.0/8,.. or private.',
        },
        cpuprofile: { value: 'FILE', doc: 'Gets a V8 CPU profile of the whole run.' },
        memprofile: { value: 'FILE', doc: 'Gets a V8 heap profile of the whole run.' },
      },
      async execute(flags) {
        await withProfiles(flags, () => run(flags));
        return undefined;
      },
    },
  ],
  [
    'config',
    {
      doc: 'Checks the configuration, and prints all of it with the defaults filled in.',
      flags: configFlags,
      execute(flags) {
        const { config, warnings } = configFrom(flags);
        for (const warning of warnings) console.error(`warning: ${warning}`);
        return printConfig(config).trimEnd();
      },
    },
  ],
  [
    'restore',
    {
      doc: "Replaces a stopped server's data with a backup, and keeps the old data beside it.",
      flags: { config: configFlags.config, file: { value: 'FILE', doc: 'What `kapacitor backup` saved.' } },
      execute: restore,
    },
  ],
  [
    'move-to-cluster',
    {
      doc: "Copies a stopped server's data, with the state of its tasks, into the new cluster that [cluster] names.",
      flags: { config: configFlags.config },
      execute: moveToCluster,
    },
  ],
  [
    'downgrade',
    {
      doc: "Checks that a stopped server's data needs no conversion before going back to Kapacitor.",
      flags: configFlags,
      execute: downgrade,
    },
  ],
  [
    'version',
    {
      doc: 'Prints the version.',
      flags: {},
      execute: () => `Kapacitor OSS version ${KAPACITOR_VERSION} (git: farad unknown)`,
    },
  ],
]);

function commandNamed(name: string): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  throw new UsageError(`unknown command ${name}${didYouMean(name, [...COMMANDS.keys(), 'help'])}`);
}

function help(name: string | undefined): string {
  const { doc, flags } = commandNamed(name ?? 'run');
  const flagList = Object.keys(flags).length > 0 ? `\n\nFlags:\n${describeFlags(flags)}` : '';
  if (name) return `Usage: kapacitord ${name}${flagList && ' [flags]'}\n\n${doc}${flagList}`;
  const commands = [...COMMANDS].map(([each, command]) => [each, command.doc] as const);
  return `Usage: kapacitord [command] [flags]\n\nCommands:\n${twoColumns([...commands, ['help', 'Explains a command.']])}${flagList}`;
}

async function main(args: readonly string[]): Promise<string | undefined> {
  if (/^--?version$/.test(args[0] ?? '')) return main(['version', ...args.slice(1)]);
  const name = args[0]?.startsWith('-') ? undefined : args[0];
  if (name === 'help') return help(args[1]);
  if (args.some((argument) => /^--?h(elp)?$/.test(argument))) return help(name);
  const { flags, execute } = commandNamed(name ?? 'run');
  return execute(parseFlags(args.slice(name ? 1 : 0), flags));
}

main(process.argv.slice(2)).then(
  (output) => process.stdout.write(output === undefined ? '' : `${output}\n`, () => process.exit(0)),
  (error: unknown) => {
    const advice = error instanceof UsageError ? " (see 'kapacitord help')" : '';
    process.stderr.write(`kapacitord: ${messageOf(error)}${advice}\n`, () => process.exit(1));
  },
);
