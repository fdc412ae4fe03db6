import { parseNumber } from '../params.js';
import { Header } from '../sample.js';
import { asNumber, asString, type Scope, textOf, type Value } from './values.js';

/** Its parameters after the scope are those of a call, and are counted to check one. */
type Builtin = (scope: Scope, first: Value, second: Value) => Value;

export type Functions = ReadonlyMap<string, Builtin>;

const reading: Readonly<Record<string, Builtin>> = {
  tag: ({ sample }, key) => sample.tag(asString(key)),
  has_tag: ({ sample }, key) => sample.series.tags.keys.has(asString(key)),
  num: ({ seen }) => seen,
  timestamp: ({ sample }) => Number(sample.time.toNanos()),
  now: ({ clock }) => clock.now().seconds,
  floor: (_, value) => Math.floor(asNumber(value)),
  str: (_, value) => textOf(value),
  parse_float(_, text) {
    const value = parseNumber(asString(text));
    if (value === undefined) throw new Error(`'${text}' is no number`);
    return value;
  },
};

const changing: Readonly<Record<string, Builtin>> = {
  set(scope, name, value) {
    const { sample } = scope;
    const { header, values } = sample;
    const column = header.columnOf(asString(name));
    scope.sample =
      column < 0
        ? sample.withMetrics(Header.of([...header.names, asString(name)]), [...values, asNumber(value)])
        : sample.withMetrics(header, values.with(column, asNumber(value)));
    return value;
  },
  set_tag(scope, key, value) {
    scope.sample = scope.sample.withTag(asString(key), textOf(value));
    return value;
  },
};

export const READING_FUNCTIONS: Functions = new Map(Object.entries(reading));
export const ALL_FUNCTIONS: Functions = new Map(Object.entries({ ...reading, ...changing }));
