import { ClientError } from '../client/error.js';
import type { TaskInput } from '../client/index.js';
import { UsageError } from '../flags.js';
import { serverCommand } from './support/command.js';
import { ifFound } from './support/failures.js';
import { fileLabel, readText } from './support/files.js';
import type { Terminal } from './support/terminal.js';
import { dbrpIn, TYPE_FLAG } from './support/values.js';
import { readVars } from './support/vars.js';
import { restart } from './tasks.js';

const scriptFlags = {
  tick: { value: 'FILE', doc: 'The TICKscript, or - for standard input.' },
  type: { ...TYPE_FLAG, doc: 'Not needed, as the script tells.' },
} as const;

const define = serverCommand({
  name: 'define',
  doc: `Creates a task, or changes what is given of it.
A new task is disabled. One that is enabled is restarted with the changes.`,
  args: ['[ID]'],
  flags: {
    ...scriptFlags,
    dbrp: {
      value: 'DB.RP',
      isRepeated: true,
      doc: 'What the task may read. Either half may be in double quotes.',
    },
    template: { value: 'ID', doc: 'A template to take the script from.' },
    vars: { value: 'FILE', doc: 'JSON such as {"limit": {"type": "float", "value": 90}}.' },
    file: { value: 'FILE', doc: 'YAML or JSON with template-id, dbrps and vars. Flags lie over it.' },
    'no-reload': { doc: 'Leaves a running task as it is until it is reloaded.' },
    name: { value: 'ID', doc: 'The id, as Kapacitor 0.1 took it.' },
  },
  examples: [
    'define cpu_high -tick cpu_high.tick -dbrp telegraf.autogen',
    'define disk_full -template threshold -vars disk.json -dbrp telegraf.autogen',
  ],
  async run({ args: [positional], flags, client, terminal }) {
    const id = flags.name ?? positional;
    if (!id) throw new UsageError('missing ID');
    // Kapacitor 0.1 also wrote `define batch -name ID`.
    const typeWord = flags.name && positional;
    if (typeWord && !TYPE_FLAG.choices.some((type) => type === typeWord))
      throw new UsageError('give the id either as an argument or with -name');
    const fromFile = flags.file ? await readTask(flags.file, id, terminal) : {};
    const changes: TaskInput = {
      type: flags.type ?? typeWord,
      script: flags.tick && (await readText(flags.tick, terminal)),
      'template-id': flags.template ?? fromFile['template-id'],
      dbrps: flags.dbrp.length > 0 ? flags.dbrp.map(dbrpIn) : fromFile.dbrps,
      vars: flags.vars ? await readVars(flags.vars, terminal) : fromFile.vars,
    };
    const old = await ifFound(client.tasks.get(id));
    const request = old
      ? client.tasks.update(id, changes)
      : client.tasks.create({ ...changes, id, status: 'disabled' });
    await request.catch(namingScript(flags.tick));
    if (old?.status === 'enabled' && !flags['no-reload']) await restart(client, id);
  },
});

const defineTemplate = serverCommand({
  name: 'define-template',
  doc: `Creates or changes a template.
A change reaches all of its tasks, and restarts those that run.`,
  args: ['ID'],
  flags: scriptFlags,
  examples: ['define-template threshold -tick threshold.tick'],
  async run({ args: [id], flags, client: { templates }, terminal }) {
    const changes = { type: flags.type, script: flags.tick && (await readText(flags.tick, terminal)) };
    const old = await ifFound(templates.get(id));
    const request = old ? templates.update(id, changes) : templates.create({ ...changes, id });
    await request.catch(namingScript(flags.tick));
  },
});

/** The server knows a fault's line, but not its file. */
function namingScript(file: string | undefined): (error: unknown) => never {
  return (error) => {
    const isInScript = error instanceof ClientError && /\bline \d|TICKscript/.test(error.message);
    throw file && isInScript ? new Error(`${fileLabel(file)}: ${error.message}`) : error;
  };
}

async function readTask(file: string, id: string, terminal: Terminal): Promise<TaskInput> {
  const { readTaskFile } = await import('../../server/load/documents.js');
  const task = await readTaskFile(await readText(file, terminal), fileLabel(file), {
    warn: (problem) => terminal.report(problem),
  });
  if (task.id && task.id !== id) throw new Error(`${fileLabel(file)} is for the task ${task.id}, not ${id}`);
  return { ...task, vars: Object.fromEntries(task.vars) };
}

/** Only the shape is checked here; the server checks the values. */
export const defineCommands = [define, defineTemplate];
