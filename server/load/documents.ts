// Reads the text of a task file or a handler file, in YAML or JSON.
import { z } from 'zod';
import { taskVars } from '../../pipeline/graph/task-vars.js';
import { pathText } from '../../pipeline/schemas.js';
import { parseJson, toJson } from '../../pipeline/text/json.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import { readJson } from '../external/sideload/json.js';
import { readYaml } from '../external/sideload/yaml.js';

/** YAML reads a key without a value as null. */
function absentAs<Value>(schema: z.ZodType<Value>, fallback: unknown): z.ZodType<Value> {
  return z.preprocess((value) => value ?? fallback, schema);
}

/** YAML reads a name of digits as a number. */
const name = z.preprocess(
  (value) => (typeof value === 'number' || typeof value === 'bigint' ? String(value) : (value ?? '')),
  z.string('expected text'),
);
const requiredName = name.refine(Boolean, 'must be given');

const NOT_A_MAP = 'expected a map from keys to values';

const taskFile = z.object(
  {
    id: name,
    'template-id': name,
    dbrps: absentAs(z.array(z.object({ db: requiredName, rp: name }, NOT_A_MAP)), []),
    vars: absentAs(taskVars, {}),
  },
  NOT_A_MAP,
);

const handlerFile = z.object(
  {
    topic: requiredName,
    id: requiredName,
    kind: requiredName,
    match: absentAs(z.string('expected text'), ''),
    options: z.record(z.string(), z.unknown(), NOT_A_MAP).nullable().default(null),
  },
  NOT_A_MAP,
);

export interface ReadOptions {
  readonly nesting?: number;
  /** Hears of keys that mean nothing. Kapacitor passes over them, so they are no error. */
  warn?(problem: string): void;
}

/** What a file leaves out is empty. `toJson` makes a body for the API of it. */
export function readTaskFile(
  text: string,
  fileName: string,
  options: ReadOptions = {},
): Promise<z.infer<typeof taskFile>> {
  return read(taskFile, text, fileName, options);
}

export function readHandlerFile(
  text: string,
  fileName: string,
  options: ReadOptions = {},
): Promise<z.infer<typeof handlerFile>> {
  return read(handlerFile, text, fileName, options);
}

/** The file's name tells JSON from YAML. An error begins with that name and the line. */
async function read<Value>(
  schema: z.ZodType<Value> & Pick<z.ZodObject, 'shape'>,
  text: string,
  fileName: string,
  { nesting, warn }: ReadOptions,
): Promise<Value> {
  // The way through JSON leaves only those of YAML's ints as bigints that need it, as in a request.
  const value = fileName.endsWith('.json')
    ? readJson(text, fileName, nesting)
    : parseJson(toJson(await readYaml(text, fileName, nesting)));
  const result = schema.safeParse(value);
  if (result.success) {
    const known = Object.keys(schema.shape);
    for (const key of Object.keys(value as object).filter((each) => !known.includes(each)))
      warn?.(`${fileName}: the key ${key} is not used${didYouMean(key, known)}`);
    return result.data;
  }
  const faults = result.error.issues.map(async ({ path, message }) => {
    const subject = path.length > 0 ? `${pathText(path)}: ` : '';
    return `${fileName}, line ${await lineOf(path, text)}: ${subject}${message}`;
  });
  throw new Error((await Promise.all(faults)).join('\n'));
}

/** That of the value at `path` or, if it is missing, of what should hold it. JSON reads as YAML too. */
async function lineOf(path: readonly PropertyKey[], text: string): Promise<number> {
  const { isNode, LineCounter, parseDocument } = await import('yaml');
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, logLevel: 'silent', stringKeys: true });
  for (let length = path.length; length > 0; length--) {
    const node = document.getIn(path.slice(0, length), true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
  }
  return 1;
}
