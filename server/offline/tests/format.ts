// What a test file may hold.
import { z } from 'zod';
import { LEVELS } from '../../../pipeline/alert/level.js';
import { PRECISIONS } from '../../../pipeline/line-protocol/precision.js';
import { type Duration, parseDuration, parseGoDuration, SECOND } from '../../../pipeline/model/duration.js';
import { Time } from '../../../pipeline/model/time.js';
import { objectAsMap } from '../../../pipeline/schemas.js';
import { didYouMean } from '../../../pipeline/text/suggest.js';

/** A time, or how long after the test's start. */
export type Moment = Time | Duration;

const durationIn = (written: string): Duration | undefined =>
  written === '0' ? 0 : (parseDuration(written) ?? parseGoDuration(written));

export const momentIn = (written: string): Moment | undefined => Time.parse(written) ?? durationIn(written);

/** YAML reads some texts as numbers and bools. */
const text = z.preprocess(
  (value) => (['number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : value),
  z.string({ error: ({ input }) => (input === undefined ? 'must be given' : 'expected text') }),
);

function readAs<Value>(read: (written: string) => Value | undefined, expected: string): z.ZodType<Value> {
  return text.transform((written, context) => {
    const value = read(written);
    if (value === undefined) context.addIssue(`expected ${expected}, not ${written}`);
    return value ?? z.NEVER;
  });
}

const moment = readAs(momentIn, 'a duration such as 90s, or a time such as 2024-05-06T07:08:09Z');
const step = readAs(durationIn, 'a duration such as 10s').refine((length) => length > 0, 'must be above 0s');

function keys<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const known = Object.keys(shape);
  return z.strictObject(shape, {
    error(issue) {
      if (issue.code !== 'unrecognized_keys') return `expected a map with the keys ${known.join(', ')}`;
      const [key = ''] = issue.keys;
      return `unknown key${didYouMean(key, known) || `; there are ${known.join(', ')}`}`;
    },
  });
}

/** A single item may stand for the list. */
function listOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z.preprocess((value) => (Array.isArray(value) ? value : [value]), z.array(item));
}

const series = keys({
  series: text,
  fields: objectAsMap(text).refine(({ size }) => size > 0, 'needs a field'),
  every: step.default(10 * SECOND),
  from: moment.default(0),
});

/** Unlike a union, this keeps the messages of the form that was meant. */
const points = listOf(
  z.unknown().transform((value, context) => {
    if (typeof value === 'string') return value;
    const result = series.safeParse(value);
    for (const issue of result.error?.issues ?? []) context.addIssue({ ...issue });
    return result.data ?? z.NEVER;
  }),
);

const lines = listOf(text);

const alert = keys({
  time: moment.optional(),
  id: text.optional(),
  level: z.enum(LEVELS, `expected one of ${LEVELS.join(', ')}`).optional(),
  message: text.optional(),
}).refine((given) => Object.keys(given).length > 0, 'needs a time, an id, a level or a message');

const EXPECTS_NOTHING = 'the test expects nothing; for silence write alerts: []';

const expectation = keys({
  alerts: z.array(alert, 'expected a list; for silence write []').optional(),
  httpOut: objectAsMap(lines).optional(),
  writes: lines.optional(),
  nodes: objectAsMap(lines).optional(),
  errors: z.int().positive().optional(),
  ignored: z.literal(true, 'expected true, or leave it out').optional(),
}).refine(
  ({ alerts, httpOut, writes, nodes, errors, ignored }) =>
    alerts || httpOut?.size || writes || nodes?.size || errors || ignored,
  EXPECTS_NOTHING,
);

const vars = objectAsMap(z.unknown()).optional();

const testCase = keys({
  name: text,
  vars,
  start: readAs((written) => Time.parse(written), 'a time such as 2024-05-06T07:08:09Z').optional(),
  precision: z.enum(PRECISIONS).default('ns'),
  input: points.optional(),
  results: z
    .array(keys({ query: z.int().positive().default(1), at: moment.optional(), rows: points }))
    .optional(),
  until: moment.optional(),
  expect: z.preprocess((value) => value ?? {}, expectation),
}).refine(
  ({ input, results, until }) => input?.length || results?.length || until,
  'needs input, results or until',
);

export const testFile = keys({
  script: text.optional(),
  config: text.optional(),
  vars,
  tests: z.array(testCase, 'expected a list of tests').min(1, 'there is no test'),
});

export type TestFile = z.output<typeof testFile>;
export type TestCase = z.output<typeof testCase>;
export type PointsSpec = z.output<typeof points>;
export type SeriesSpec = z.output<typeof series>;
export type ExpectedAlert = z.output<typeof alert>;

export type Path = readonly PropertyKey[];

/** Something wrong with a test itself. The path leads from the test to the place. */
export class BadTest extends Error {
  constructor(
    readonly path: Path,
    message: string,
    /** Counted from 0, within a text of several lines. */
    readonly innerLine = 0,
  ) {
    super(message);
  }
}
