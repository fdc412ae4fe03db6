// The vocabulary in which nodes and handlers declare their arguments and properties.

import { possibleTypes } from '../lambda/resolve.js';
import type { Lambda, Scalar, ValueOfType, ValueType } from '../lambda/values.js';
import type { Limits } from '../limits.js';
import type { Duration } from '../model/duration.js';
import type { Field } from '../model/fields.js';
import { Template, TemplateError } from '../template/template.js';
import { didYouMean } from '../text/suggest.js';
import type { ArgumentReader } from './argument-reader.js';
import type { ScriptValue } from './script-value.js';

interface ParamSpec<Value> {
  readonly doc: string;
  /** The types between the parentheses, as the manual shows them. */
  readonly signature: string;
  /** `previous` is what earlier calls of the same property gave. */
  read(args: ArgumentReader, previous: Value | undefined): Value;
  /** The value when the script gives none. Without one the script must. */
  readonly fallback?: { readonly value: Value };
  readonly isRepeatable?: boolean;
}

/** One argument or property: how it is read, what it is by default, and what the manual says of it. */
export class Param<Value> {
  constructor(readonly spec: ParamSpec<Value>) {}

  default(value: Value): Param<Value> {
    return new Param({ ...this.spec, fallback: { value } });
  }

  optional(): Param<Value | undefined> {
    return new Param<Value | undefined>({ ...this.spec, fallback: { value: undefined } });
  }

  /** Takes all the remaining arguments. */
  many(): Param<Value[]> {
    const read = (args: ArgumentReader): Value[] => {
      const values: Value[] = [];
      while (!args.isDone) values.push(this.spec.read(args, undefined));
      return values;
    };
    return new Param({
      doc: this.spec.doc,
      signature: `${this.spec.signature}, ..`,
      read,
      fallback: { value: [] },
    });
  }

  /** The property may be called again, and each call adds an item. */
  repeatable(): Param<Value[]> {
    const read = (args: ArgumentReader, previous: Value[] = []): Value[] => [
      ...previous,
      this.spec.read(args, undefined),
    ];
    return new Param({ ...this.spec, read, fallback: { value: [] }, isRepeatable: true });
  }

  /** `problem` gives the reason to refuse a value, worded to follow its name. Stand-ins are spared. */
  check(problem: (value: Value, limits: Limits) => string | undefined): Param<Value> {
    const read = (args: ArgumentReader, previous: Value | undefined): Value => {
      const value = this.spec.read(args, previous);
      const reason = args.isOpen ? undefined : problem(value, args.limits);
      return reason === undefined ? value : args.refuse(reason);
    };
    return new Param({ ...this.spec, read });
  }
}

export type Params = Readonly<Record<string, Param<unknown>>>;

export type ValuesOf<Declared extends Params> = {
  readonly [Name in keyof Declared]: Declared[Name] extends Param<infer Value> ? Value : never;
};

/** A field's value with its type, as a script's literal gives it. */
export type FieldLiteral = Omit<Field, 'name'>;

export const STAR = { star: true } as const;
export type Dimension = string | typeof STAR;

function single<Value>(
  doc: string,
  signature: string,
  convert: (value: ScriptValue) => Value | undefined,
): Param<Value> {
  return new Param({ doc, signature, read: (args) => args.take(signature, convert) });
}

function scalar<Type extends ValueType>(type: Type): (doc: string) => Param<ValueOfType[Type]> {
  return (doc) =>
    single(doc, type, (found) =>
      found.type === type ? ((found as Scalar).value as ValueOfType[Type]) : undefined,
    );
}

const string = scalar('string');
const duration = scalar('duration');

/** An int that is a count or a size, so a plain number. */
function count(doc: string, least: number): Param<number> {
  return single(doc, 'int', (found) => (found.type === 'int' ? Number(found.value) : undefined)).check(
    (value) => (value < least ? `must be at least ${least}` : undefined),
  );
}

function lambda(doc: string, resultType?: ValueType): Param<Lambda> {
  const read = (args: ArgumentReader): Lambda => {
    const value = args.take('lambda', (found) => (found.type === 'lambda' ? found.value : undefined));
    const types = possibleTypes(value);
    if (!resultType || types.includes(resultType)) return value;
    return args.refuse(`needs a lambda that gives ${resultType}, but this one gives ${types.join(' or ')}`);
  };
  return new Param({ doc, signature: 'lambda', read });
}

/** `members` are those of the record that it is rendered over, if that is known. */
function template(doc: string, kind: 'text' | 'html' = 'text', members?: readonly string[]): Param<string> {
  return string(doc).check((source, limits) => {
    try {
      const parsed = Template[kind](source, limits);
      if (members) parsed.checkMembers(members);
      return undefined;
    } catch (error) {
      if (error instanceof TemplateError) return `has a bad template: ${error.message}`;
      throw error;
    }
  });
}

function word<const Word extends string>(doc: string, words: readonly Word[]): Param<Word> {
  const quoted = (name: string): string => `'${name}'`;
  const known = string(doc).check((value) => {
    if (words.some((allowed) => allowed === value)) return undefined;
    return `takes ${words.map(quoted).join(', ')}, not '${value}'${didYouMean(value, words, quoted)}`;
  });
  return known as Param<Word>;
}

/** Several arguments of one property, by name. Only the `doc` of the whole is shown. */
function tuple<Parts extends Params>(doc: string, parts: Parts): Param<ValuesOf<Parts>> {
  const signature = signatureOf(parts);
  return new Param({ doc, signature, read: (args) => readInOrder(parts, args) as ValuesOf<Parts> });
}

export function signatureOf(params: Params): string {
  return Object.entries(params)
    .map(([name, { spec }]) => `${name.trim()}: ${spec.signature}`)
    .join(', ');
}

export function readInOrder(params: Params, args: ArgumentReader): Record<string, unknown> {
  const values = Object.entries(params).map(([name, { spec }]) => [
    name,
    args.isDone && spec.fallback
      ? spec.fallback.value
      : args.named(name.trim(), () => spec.read(args, undefined)),
  ]);
  return Object.fromEntries(values);
}

export const t = {
  /** Any one value that `convert` accepts; `signature` names the types, as in `int or duration`. */
  single,
  string,
  int: scalar('int'),
  float: scalar('float'),
  bool: scalar('bool'),
  duration,
  count,
  lambda,
  template,
  word,
  tuple,

  /** A string that may not be empty. */
  name: (doc: string): Param<string> =>
    string(doc).check((value) => (value ? undefined : 'needs a name, not an empty string')),

  /** A duration above zero. */
  interval: (doc: string): Param<Duration> =>
    duration(doc).check((value) => (value > 0 ? undefined : 'must be above 0s')),

  /** A duration of zero or more. */
  span: (doc: string): Param<Duration> =>
    duration(doc).check((value) => (value < 0 ? 'must not be negative' : undefined)),

  condition: (doc: string): Param<Lambda> => lambda(doc, 'bool'),

  /** A property without arguments, true once it is called. */
  flag: (doc: string): Param<boolean> => new Param({ doc, signature: '', read: () => true }).default(false),

  fieldValue: (doc: string): Param<FieldLiteral> =>
    single(doc, 'int, float, string or bool', (found) =>
      found.type === 'int' || found.type === 'float' || found.type === 'string' || found.type === 'bool'
        ? found
        : undefined,
    ),

  /** A tag's name, or `*` for all of them. */
  dimension: (doc: string): Param<Dimension> =>
    single<Dimension>(doc, 'string or *', (found) => {
      if (found.type === 'star') return STAR;
      return found.type === 'string' ? found.value : undefined;
    }).check((value) => (value === '' ? 'cannot group by an empty name' : undefined)),

  /** Another node, which becomes a further parent. The value is its name. */
  parent: (doc: string): Param<string> =>
    single(doc, 'node', (found) => (found.type === 'node' ? found.draft.name : undefined)),
};
