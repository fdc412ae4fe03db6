// Looks steps up, and converts their parameters.
import { messageOf } from '../../errors.js';
import { type Position, ScriptError } from '../../text/script-error.js';
import { didYouMean } from '../../text/suggest.js';
import type { BoundStep, Call, Declaration } from '../declaration.js';
import { mismatch } from '../params.js';
import type { Registry } from '../registry.js';
import type { Parameter, ParameterValue } from './syntax.js';

export type WrittenCall = Omit<BoundStep, 'kind'>;

export function readCall(written: WrittenCall, registry: Registry, isInBatch = false): Call {
  const { name, parameters } = written;
  const declaration = written.declaration ?? registry.find(name.text, isInBatch);
  if (!declaration) {
    throw new ScriptError(`unknown step ${name.text}${didYouMean(name.text, registry.names)}`, name.at);
  }
  const values = readValues(declaration, parameters);
  for (const [key, { spec }] of Object.entries(declaration.params)) {
    if (values.has(key)) continue;
    if (!spec.fallback) throw new ScriptError(`${declaration.name} needs the parameter ${key}`, name.at);
    values.set(key, spec.fallback.value);
  }
  const settings = Object.fromEntries(values);
  refuseIf(declaration.name, name.at, () => declaration.check?.(settings));
  return { declaration, settings };
}

/** Refuses the script with the reason that `problem` gives or throws. */
export function refuseIf(subject: string, at: Position, problem: () => string | undefined): void {
  const reason = blaming(subject, at, problem);
  if (reason !== undefined) throw new ScriptError(`${subject}: ${reason}`, at);
}

export function blaming<Result>(subject: string, at: Position, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw new ScriptError(`${subject}: ${messageOf(error)}`, at);
  }
}

function readValues(declaration: Declaration, parameters: readonly Parameter[]): Map<string, unknown> {
  const { anyParams } = declaration;
  const declared = new Map(Object.entries(declaration.params));
  const pairs = new Map<string, string>();
  const values = new Map<string, unknown>(anyParams ? [['pairs', pairs]] : []);
  const seen = new Set<string>();
  for (const { name, value } of parameters) {
    if (seen.has(name.text)) throw new ScriptError(`the parameter ${name.text} is given twice`, name.at);
    seen.add(name.text);
    const param = declared.get(name.text);
    if (!param && !anyParams) throw new ScriptError(unknownParameter(name.text, declaration), name.at);
    blaming(`the parameter ${name.text} of ${declaration.name}`, name.at, () => {
      if (param) values.set(name.text, param.spec.read(value));
      else addPairs(pairs, name.text, value, anyParams?.mapName);
    });
  }
  return values;
}

function addPairs(pairs: Map<string, string>, name: string, value: ParameterValue, mapName?: string): void {
  if (typeof value === 'string') pairs.set(name, value);
  else if (name === mapName && value instanceof Map) for (const [key, text] of value) pairs.set(key, text);
  else throw mismatch('one word', value);
}

function unknownParameter(name: string, declaration: Declaration): string {
  const known = Object.keys(declaration.params);
  const advice = didYouMean(name, known) || `; it takes ${known.join(', ') || 'none'}`;
  return `${declaration.name} has no parameter ${name}${advice}`;
}
