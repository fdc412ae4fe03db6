// What the commands that run the engine here have in common. All that is heavy is imported where it is used.
import type { CompileOptions } from '../../../pipeline/graph/compile.js';
import type { TaskVars } from '../../../pipeline/graph/task-vars.js';
import type { Workbench } from '../../../server/offline/workbench.js';
import type { FlagValues } from '../../flags.js';
import { fileLabel, readText } from './files.js';
import type { Terminal } from './terminal.js';
import { dbrpIn } from './values.js';

/** The exit code of `lint` and `test` for a rule that is wrong. */
export const FOUND_FAULTS = 1;

export const SCRIPT_FLAGS = {
  vars: { value: 'FILE', doc: 'JSON such as {"limit": {"type": "float", "value": 90}}.' },
  dbrp: { value: 'DB.RP', doc: 'A database of the task, if the script names none.', isRepeated: true },
  config: { value: 'FILE', doc: "A server's configuration, for its user-defined functions and its limits." },
} as const;

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

export async function setUp(
  flags: FlagValues<typeof SCRIPT_FLAGS>,
  terminal: Terminal,
): Promise<Workbench & CompileOptions> {
  const dbrps = flags.dbrp.map(dbrpIn);
  const { openWorkbench } = await import('../../../server/offline/workbench.js');
  const vars = flags.vars ? await readVars(flags.vars, terminal) : undefined;
  return { ...(await openWorkbench(flags.config)), dbrps, vars };
}

async function readVars(file: string, terminal: Terminal): Promise<TaskVars> {
  const [{ readJson }, { taskVars }, { describeIssues }] = await Promise.all([
    import('../../../server/external/sideload/json.js'),
    import('../../../pipeline/graph/task-vars.js'),
    import('../../../pipeline/schemas.js'),
  ]);
  const vars = taskVars.safeParse(readJson(await readText(file, terminal), fileLabel(file)));
  if (!vars.success) throw new Error(`${fileLabel(file)}: ${describeIssues(vars.error)}`);
  return vars.data;
}
