// The vocabulary in which steps declare their parameters. A script gives them all as text.
import { parseGoFloat } from '../lambda/functions/parse-float.js';
import { compileRegex } from '../lambda/regex.js';
import { type Duration, parseGoDuration } from '../model/duration.js';
import type { ParameterValue } from './script/syntax.js';

interface ParamSpec<Value> {
  readonly doc: string;
  readonly type: string;
  /** Throws the reason to refuse it. */
  read(written: ParameterValue): Value;
  /** The value when the script gives none. Without one the script must. */
  readonly fallback?: { readonly value: Value };
}

export class Param<Value> {
  constructor(readonly spec: ParamSpec<Value>) {}

  default(value: Value): Param<Value> {
    return new Param({ ...this.spec, fallback: { value } });
  }

  optional(): Param<Value | undefined> {
    return new Param<Value | undefined>({ ...this.spec, fallback: { value: undefined } });
  }

  /** `expected` words what `holds` asks for. */
  where(holds: (value: Value) => boolean, expected: string): Param<Value> {
    const read = (written: ParameterValue): Value => {
      const value = this.spec.read(written);
      if (!holds(value)) throw mismatch(expected, written);
      return value;
    };
    return new Param({ ...this.spec, read });
  }
}

export type Params = Readonly<Record<string, Param<unknown>>>;

export type ValuesOf<Declared extends Params> = {
  readonly [Name in keyof Declared]: Declared[Name] extends Param<infer Value> ? Value : never;
};

export function mismatch(expected: string, written: ParameterValue): Error {
  if (typeof written === 'string') return new Error(`expected ${expected}, not '${written}'`);
  return new Error(`expected ${expected}, not a ${written instanceof Map ? 'map' : 'list'}`);
}

/** `convert` gives undefined, or throws, for text that is no such value. */
function single<Value>(
  type: string,
  expected: string,
  convert: (text: string) => Value | undefined,
): (doc: string) => Param<Value> {
  const read = (written: ParameterValue): Value => {
    const value = typeof written === 'string' ? convert(written) : undefined;
    if (value === undefined) throw mismatch(expected, written);
    return value;
  };
  return (doc) => new Param({ doc, type, read });
}

export function parseInteger(text: string): number | undefined {
  return /^[+-]?\d+$/.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
}

/** Decimal spellings, NaN and the infinities. */
export function parseNumber(text: string): number | undefined {
  return /[_x]/i.test(text) ? undefined : parseGoFloat(text);
}

function parseBoolean(text: string): boolean | undefined {
  if (/^(?:1|[tT]|[tT]rue|TRUE)$/.test(text)) return true;
  return /^(?:0|[fF]|[fF]alse|FALSE)$/.test(text) ? false : undefined;
}

function readList(written: ParameterValue): readonly string[] {
  if (typeof written === 'string') return written === '' ? [] : written.split(',').map((item) => item.trim());
  if (Array.isArray(written)) return written;
  throw mismatch('a list', written);
}

const string = single('string', 'one word', (text) => text);
const int = single('integer', 'an integer', parseInteger);
const float = single('float', 'a number', parseNumber);
const duration = single('duration', 'a duration such as 1m30s', parseGoDuration);

export const p = {
  single,
  string,
  int,
  float,
  bool: single('boolean', 'true or false', parseBoolean),
  regex: single('regex', 'a regex', compileRegex),
  list: (doc: string): Param<readonly string[]> => new Param({ doc, type: 'list', read: readList }),
  path: (doc: string): Param<string> => string(doc).where((path) => path !== '', 'a path'),
  finite: (doc: string): Param<number> => float(doc).where(Number.isFinite, 'a finite number'),
  count: (doc: string): Param<number> => int(doc).where((count) => count >= 0, '0 or more'),
  span: (doc: string): Param<Duration> => duration(doc).where((span) => span >= 0, '0s or more'),
};
