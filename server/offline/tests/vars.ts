import { type CompileOptions, compileTemplate } from '../../../pipeline/graph/compile.js';
import { type TaskVar, type TaskVars, taskVar } from '../../../pipeline/graph/task-vars.js';
import type { VarType } from '../../../pipeline/tick/syntax.js';
import { BadTest } from './format.js';
import { refuseName } from './judge.js';

/** A test gives plain values, and the script says their types. The API's `{type, value}` works too. */
export function typedVars(
  given: ReadonlyMap<string, unknown>,
  script: string,
  options: CompileOptions,
): TaskVars {
  const typed = new Map<string, TaskVar>();
  if (given.size === 0) return typed;
  const declared = compileTemplate(script, options).vars;
  for (const [name, value] of given) {
    const { type } = declared.get(name) ?? refuseName(['vars', name], [...declared.keys()]);
    const result = taskVar.safeParse(withType(type, value));
    if (!result.success)
      throw new BadTest(['vars', name], `it is no ${type}: ${result.error.issues[0]?.message}`);
    typed.set(name, result.data);
  }
  return typed;
}

function withType(type: VarType, value: unknown): unknown {
  if (Array.isArray(value))
    return { type, value: value.map((item) => withType(item === '*' ? 'star' : 'string', item)) };
  return typeof value === 'object' && value !== null ? value : { type, value };
}
