import { z } from 'zod';
import { type Duration, formatGoDuration, parseGoDuration } from '../../pipeline/model/duration.js';

/** A section as TOML and the API hold it: durations are text, and nothing is checked. */
export type PlainTable = Record<string, unknown>;

/** One part of the configuration file. Every key has a default and a description. */
export interface Section<Value = unknown> {
  /** Empty for the keys at the top of the file. */
  readonly name: string;
  readonly doc: string;
  /** The schema of one table. */
  readonly element: z.ZodObject;
  /** The schema of the whole section. */
  readonly schema: z.ZodType<Value>;
  /** For a `[[list]]`: the key that names its elements. */
  readonly elementKey?: string;
  /** What the file is taken to hold if it lacks the section. */
  readonly whenAbsent: PlainTable | readonly PlainTable[];
}

export type ValueOf<Declared> = Declared extends Section<infer Value> ? Value : never;

type Element<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;

interface SectionSpec<Keys extends z.ZodRawShape> {
  readonly name: string;
  readonly doc: string;
  readonly keys: Keys;
  /** For values that are each fine but do not go together: the key to blame, and why. */
  check?(value: Element<Keys>): [key: keyof Keys & string, problem: string] | undefined;
}

interface ListSpec<Keys extends z.ZodRawShape> extends SectionSpec<Keys> {
  readonly elementKey: keyof Keys & string;
  readonly whenAbsent?: readonly PlainTable[];
  checkAll?(elements: readonly Element<Keys>[]): string | undefined;
}

export function defineSection<Keys extends z.ZodRawShape>(spec: SectionSpec<Keys>): Section<Element<Keys>> {
  const element = z.object(spec.keys, { error: 'expected a table' });
  return { name: spec.name, doc: spec.doc, element, schema: checked(element, spec), whenAbsent: {} };
}

export function defineListSection<Keys extends z.ZodRawShape>(
  spec: ListSpec<Keys>,
): Section<Element<Keys>[]> {
  const { name, doc, elementKey, whenAbsent = [] } = spec;
  const element = z.object(spec.keys, { error: 'expected a table' });
  const schema = z.array(checked(element, spec)).superRefine((elements, context) => {
    const names = elements.map((each) => (each as PlainTable)[elementKey]);
    const repeated = names.find((each, index) => names.indexOf(each) !== index);
    const problem =
      repeated === undefined ? spec.checkAll?.(elements) : `the ${elementKey} "${repeated}" is used twice`;
    if (problem) context.addIssue(problem);
  });
  return { name, doc, element, schema, elementKey, whenAbsent };
}

function checked<Keys extends z.ZodRawShape>(
  element: z.ZodObject<Keys>,
  spec: SectionSpec<Keys>,
): z.ZodType<Element<Keys>> {
  return element.superRefine((value, context) => {
    const [path, message] = spec.check?.(value) ?? [];
    if (path !== undefined) context.addIssue({ code: 'custom', path: [path], message });
  });
}

const NOT_A_DURATION = 'expected a duration such as "10s" or "1h30m"';

/** Go's duration text. A bare number is nanoseconds; the file may have only 0, as in Kapacitor's stock one. */
const durationText = z.codec(
  z.union(
    [z.int().min(0), z.string().refine((text) => (parseGoDuration(text || '0') ?? -1) >= 0, NOT_A_DURATION)],
    {
      error: NOT_A_DURATION,
    },
  ),
  z.custom<Duration>(),
  {
    decode: (written) => (typeof written === 'number' ? written : (parseGoDuration(written) ?? 0)),
    encode: formatGoDuration,
  },
);

const text = z.string('expected text in quotes');

/** The kinds of key. */
export const key = {
  text: (doc: string, byDefault = '') => text.default(byDefault).describe(doc),

  /** Text that is never shown in an answer, a log or an error. */
  secret: (doc: string, byDefault = '') => text.default(byDefault).meta({ description: doc, secret: true }),

  flag: (doc: string, byDefault = false) =>
    z.boolean('expected true or false').default(byDefault).describe(doc),

  int: (doc: string, byDefault: number, least = 0, most = Number.MAX_SAFE_INTEGER) =>
    z
      .int('expected a whole number')
      .min(least, `must be at least ${least}`)
      .max(most, `must be at most ${most}`)
      .default(byDefault)
      .describe(doc),

  float: (doc: string, byDefault: number) => z.number('expected a number').default(byDefault).describe(doc),

  duration: (doc: string, byDefault: Duration) => durationText.default(byDefault).describe(doc),

  word: <const Word extends string>(
    doc: string,
    words: readonly [Word, ...Word[]],
    byDefault: NoInfer<Word>,
  ) =>
    z
      .enum(words, `expected one of ${words.map((word) => `"${word}"`).join(', ')}`)
      .default(byDefault as z.util.NoUndefined<Word>)
      .describe(doc),

  texts: (doc: string, byDefault: string[] = []) =>
    z.array(text, 'expected a list of texts, such as ["a", "b"]').default(byDefault).describe(doc),

  /** A table whose keys the user chooses. */
  table: <Value extends z.ZodType = typeof text>(doc: string, value?: Value) =>
    z
      .record(z.string(), (value ?? text) as Value, 'expected a table')
      .default({})
      .describe(doc),
};

export function isSecret(schema: z.core.$ZodType): boolean {
  return z.globalRegistry.get(schema)?.secret === true;
}

export function isDuration(schema: unknown): boolean {
  return schema === durationText;
}

export function isPlainTable(value: unknown): value is PlainTable {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

/** zod compiles a schema as it first uses it, which does not pay for one that is used once. */
export const USED_ONCE = { jitless: true };

/** Each key of a table with its default, as the file would write it. */
export function defaultsOf(element: z.ZodObject): PlainTable {
  return z.encode(element, element.parse({}, USED_ONCE), USED_ONCE);
}
