import { messageOf } from '../../pipeline/errors.js';
import { formatDuration, formatGoDuration } from '../../pipeline/model/duration.js';
import { compareBytes } from '../../pipeline/text/order.js';
import type { Client, Var } from '../client/index.js';
import { memoryBlocks } from './groups.js';
import { type Command, readCommand, serverCommand } from './support/command.js';
import { type Columns, dateText, dbrpsText, keyLines, table } from './support/layout.js';
import { byId, changeMatching, matching } from './support/patterns.js';
import { durationIn } from './support/values.js';

type Switch = (client: Client, id: string) => Promise<unknown>;

const WARM_FLAG = {
  warm: {
    value: 'DURATION',
    doc: 'Starts each task anew, its windows filled with the writes of that long ago and since. Nothing is sent for them.',
  },
} as const;

export async function restart({ tasks }: Client, id: string): Promise<void> {
  await tasks.update(id, { status: 'disabled' });
  await tasks.update(id, { status: 'enabled' }).catch((error: unknown) => {
    throw new Error(`the task was stopped and could not be started again: ${messageOf(error)}`);
  });
}

function switchCommand(name: string, doc: string, apply: Switch, canStartWarm = true): Command {
  return serverCommand({
    name,
    doc,
    args: ['PATTERN...'],
    flags: (canStartWarm ? WARM_FLAG : {}) as typeof WARM_FLAG,
    examples: [`${name} cpu_high 'disk_*'`],
    run({ args: [patterns], flags: { warm }, client, terminal }) {
      const past = warm === undefined ? undefined : formatDuration(durationIn('-warm', warm));
      return changeMatching(terminal, {
        noun: 'task',
        patterns,
        list: client.tasks.list,
        apply: (id) =>
          past ? client.tasks.update(id, { status: 'enabled', 'warm-start': past }) : apply(client, id),
      });
    },
  });
}

const listTasks = readCommand({
  name: 'list tasks',
  doc: 'Lists tasks.',
  args: ['[PATTERN...]'],
  read: async ({ args: [patterns], client }) => (await matching(patterns, client.tasks.list)).sort(byId),
  show: (tasks) =>
    table(tasks, {
      ID: (task) => task.id,
      Type: (task) => task.type,
      Status: (task) => task.status,
      Executing: (task) => task.executing,
      'Databases and Retention Policies': (task) => dbrpsText(task.dbrps),
    }),
});

const listTemplates = readCommand({
  name: 'list templates',
  doc: 'Lists templates.',
  args: ['[PATTERN...]'],
  read: async ({ args: [patterns], client }) => (await matching(patterns, client.templates.list)).sort(byId),
  show: (templates) =>
    table(templates, {
      ID: (template) => template.id,
      Type: (template) => template.type,
      Vars: (template) => Object.keys(template.vars).sort(compareBytes).join(','),
    }),
});

const show = readCommand({
  name: 'show',
  doc: "Shows a task's state, script and counters.",
  args: ['ID'],
  flags: { replay: { value: 'ID', doc: 'Shows the task as it runs in this replay.' } },
  read: ({ args: [id], flags, client }) => client.tasks.get(id, { 'replay-id': flags.replay }),
  show(task) {
    const facts = keyLines({
      ID: task.id,
      Error: task.error,
      Template: task['template-id'],
      Type: task.type,
      Status: task.status,
      Executing: task.executing,
      Created: dateText(task.created),
      Modified: dateText(task.modified),
      LastEnabled: dateText(task['last-enabled']),
      'Databases Retention Policies': dbrpsText(task.dbrps),
    });
    const vars = Object.keys(task.vars).length > 0 ? [varsBlock(task.vars, { Value: valueText })] : [];
    return [facts, 'TICKscript:', task.script, ...vars, ...memoryBlocks(task), 'DOT:', task.dot].join('\n');
  },
});

const showTemplate = readCommand({
  name: 'show-template',
  doc: "Shows a template's script and vars.",
  args: ['ID'],
  read: ({ args: [id], client }) => client.templates.get(id),
  show(template) {
    const facts = keyLines({
      ID: template.id,
      Error: template.error,
      Type: template.type,
      Created: dateText(template.created),
      Modified: dateText(template.modified),
    });
    const vars = varsBlock(template.vars, {
      'Default Value': valueText,
      Description: ({ description }) => description ?? '',
    });
    return [facts, 'TICKscript:', template.script, vars, 'DOT:', template.dot].join('\n');
  },
});

function varsBlock(vars: Readonly<Record<string, Var>>, columns: Columns<Var>): string {
  const rows = Object.entries(vars).map(([id, each]) => ({ ...each, id }));
  return `Vars:\n${table(rows.sort(byId), { Name: ({ id }) => id, Type: ({ type }) => type, ...columns })}`;
}

function valueText({ type, value }: Var): string {
  if (type === 'star') return '*';
  if (value === null || value === undefined) return '<required>';
  if (Array.isArray(value)) return `[${value.map(valueText).join(', ')}]`;
  const isNanoseconds = type === 'duration' && (typeof value === 'number' || typeof value === 'bigint');
  return isNanoseconds ? formatGoDuration(value) : String(value);
}

export const taskCommands = [
  switchCommand('enable', 'Starts tasks on live data.', ({ tasks }, id) =>
    tasks.update(id, { status: 'enabled' }),
  ),
  switchCommand(
    'disable',
    'Stops tasks.',
    ({ tasks }, id) => tasks.update(id, { status: 'disabled' }),
    false,
  ),
  switchCommand('reload', 'Disables and then enables tasks.', restart),
  listTasks,
  listTemplates,
  show,
  showTemplate,
];
