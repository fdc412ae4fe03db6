import type { Clock } from '../../clock.js';
import { formatPlainFloat } from '../../template/format/plain-float.js';
import type { Sample } from '../sample.js';

export type Value = number | string | boolean;

/** What an expression is evaluated on. `set` and `set_tag` replace the sample. */
export interface Scope {
  sample: Sample;
  /** How many samples came before it. */
  readonly seen: number;
  readonly clock: Clock;
}

export type Expression = (scope: Scope) => Value;

export function textOf(value: Value): string {
  return typeof value === 'number' ? formatPlainFloat(value) : String(value);
}

export function asNumber(value: Value): number {
  if (typeof value !== 'number') throw wrongType('a number', value);
  return value;
}

export function asString(value: Value): string {
  if (typeof value !== 'string') throw wrongType('a string', value);
  return value;
}

export function asBoolean(value: Value): boolean {
  if (typeof value !== 'boolean') throw wrongType('true or false', value);
  return value;
}

function wrongType(expected: string, found: Value): Error {
  return new Error(`expected ${expected}, not ${typeof found === 'string' ? `'${found}'` : textOf(found)}`);
}
