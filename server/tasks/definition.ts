import { type CompileOptions, compileScript, dbrpsInScript } from '../../pipeline/graph/compile.js';
import type { Dbrp, Graph } from '../../pipeline/graph/graph.js';
import { type TaskVars, taskVars } from '../../pipeline/graph/task-vars.js';
import type { Limits } from '../../pipeline/limits.js';
import { ScriptError } from '../../pipeline/text/script-error.js';
import { formatScript } from '../../pipeline/tick/formatter.js';
import { isV01Script } from '../../pipeline/v01/translate.js';
import type { TaskRecord } from '../../store/tasks-table.js';
import { Refused } from '../errors.js';

export type Compiler = Pick<CompileOptions, 'catalog' | 'clock'>;

/** The parts of a request that say what a task does. An absent one keeps what is stored. */
export interface DefinitionChanges {
  readonly script?: string | undefined;
  readonly dbrps?: readonly Dbrp[] | undefined;
  readonly vars?: TaskVars | undefined;
}

type Definition = Pick<TaskRecord, 'script' | 'dbrps' | 'vars'>;

/** Compiles what is stored with the changes laid over it. Throws `Refused`. */
export function compileDefinition(stored: Definition, changes: DefinitionChanges, compiler: Compiler): Graph {
  const script = changes.script ?? stored.script;
  if (!script) throw new Refused('a task needs a script');
  return refusingBadScripts(() => {
    const vars = changes.vars ?? varsOf(stored);
    const graph = compileScript(script, {
      ...compiler,
      vars,
      dbrps: changes.dbrps ?? keptDbrps(stored, script, compiler.catalog.limits),
    });
    // A v0.1 task that names no database reads all of them.
    if (graph.dbrps.length > 0 || isV01Script(script)) return graph;
    throw new Refused(
      'a task needs its databases: give dbrps in the request, or dbrp "db"."rp" in the script',
    );
  });
}

export function varsOf({ vars }: Definition): TaskVars {
  return taskVars.parse(new Map(vars));
}

export function refusingBadScripts<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof ScriptError ? new Refused(error.message, { cause: error }) : error;
  }
}

/** A v0.1 script stays as it was written, and so does one that no longer parses. */
export function formatted(script: string): string {
  if (isV01Script(script)) return script;
  try {
    return formatScript(script);
  } catch (error) {
    if (error instanceof ScriptError) return script;
    throw error;
  }
}

/** The stored dbrps count only if they came from a request, and the script names none. */
function keptDbrps(stored: Definition, script: string, limits: Limits): readonly Dbrp[] {
  if (dbrpsInScript(script, limits).length > 0) return [];
  return script !== stored.script && dbrpsInScript(stored.script).length > 0 ? [] : stored.dbrps;
}

/** The load folder replaces only what it has made itself. */
export function checkFromFile({ id, isFromFile }: { id: string; isFromFile: boolean }, kind: string): void {
  if (!isFromFile)
    throw new Refused(`the ${kind} ${id} was made through the API; delete it if this file is to replace it`);
}
