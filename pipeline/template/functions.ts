import { index, lengthOf, slice } from './collections.js';
import { compare, isEqual } from './compare.js';
import { escapeHtml, escapeJs, escapeQuery } from './format/escape.js';
import { jsonOf } from './format/json.js';
import { print, printForEscaping, printLine } from './format/plain.js';
import { printf } from './format/printf.js';
import { isTrue, type TemplateValue } from './values.js';

type Arity = readonly [fewest: number, most: number];

export interface TemplateFunction {
  readonly arity: Arity;
  /** No further argument is evaluated after one of this truth. */
  readonly stopsAt?: boolean;
  readonly buildsText?: boolean;
  /** What it costs beyond the text that it reads and builds. */
  steps?(args: readonly TemplateValue[]): number;
  apply(args: readonly TemplateValue[]): TemplateValue;
}

/** Working out the exact digits of a float is slow. */
const STEPS_PER_DIRECTIVE = 32;
const MANY = Number.POSITIVE_INFINITY;

function textFunction(arity: Arity, build: (args: readonly TemplateValue[]) => string): TemplateFunction {
  return { arity, apply: build, buildsText: true };
}

function escaper(escapeText: (text: string) => string): TemplateFunction {
  return textFunction([0, MANY], (args) => escapeText(printForEscaping(args)));
}

export const FUNCTIONS: ReadonlyMap<string, TemplateFunction> = new Map(
  Object.entries<TemplateFunction>({
    and: { arity: [1, MANY], stopsAt: false, apply: (args) => args.at(-1) },
    or: { arity: [1, MANY], stopsAt: true, apply: (args) => args.at(-1) },
    not: { arity: [1, 1], apply: ([value]) => !isTrue(value) },
    eq: { arity: [2, MANY], apply: ([first, ...others]) => others.some((other) => isEqual(first, other)) },
    ne: { arity: [2, 2], apply: ([a, b]) => !isEqual(a, b) },
    lt: { arity: [2, 2], apply: ([a, b]) => compare(a, b) < 0 },
    le: { arity: [2, 2], apply: ([a, b]) => compare(a, b) <= 0 },
    gt: { arity: [2, 2], apply: ([a, b]) => compare(a, b) > 0 },
    ge: { arity: [2, 2], apply: ([a, b]) => compare(a, b) >= 0 },
    index: { arity: [1, MANY], apply: ([collection, ...keys]) => keys.reduce(index, collection) },
    len: { arity: [1, 1], apply: ([value]) => BigInt(lengthOf(value)) },
    slice: { arity: [1, 3], apply: ([value, ...bounds]) => slice(value, bounds) },
    printf: {
      ...textFunction([1, MANY], ([format, ...args]) => printf(format, args)),
      steps: ([format]) =>
        typeof format === 'string' ? (format.split('%').length - 1) * STEPS_PER_DIRECTIVE : 0,
    },
    print: textFunction([0, MANY], print),
    println: textFunction([0, MANY], printLine),
    html: escaper(escapeHtml),
    js: escaper(escapeJs),
    urlquery: escaper(escapeQuery),
    json: textFunction([1, 1], ([value]) => `${jsonOf(value)}\n`),
    jsonCompact: textFunction([1, 1], ([value]) => jsonOf(value)),
  }),
);

/** What is wrong with giving `name` that many arguments, if anything. */
export function wrongArgumentCount(name: string, [fewest, most]: Arity, count: number): string | undefined {
  if (count >= fewest && count <= most) return undefined;
  const limit = count < fewest ? fewest : most;
  const bound = count < fewest ? 'at least ' : 'at most ';
  return `${name} takes ${fewest === most ? '' : bound}${limit} argument${limit === 1 ? '' : 's'}, not ${count}`;
}
