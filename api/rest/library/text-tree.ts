// Forms and XML hold only text. The schema says which of it is a number, a truth value or a list.
import { z } from 'zod';

export interface TextTree {
  readonly text: string;
  /** A name may come several times. */
  readonly members: ReadonlyMap<string, readonly TextTree[]>;
}

type Schema = z.core.$ZodType;

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d{1,100}$/;

export function treeOf(text: string, named: readonly (readonly [string, TextTree])[] = []): TextTree {
  const members = new Map<string, TextTree[]>();
  for (const [name, member] of named) {
    const earlier = members.get(name);
    if (earlier) earlier.push(member);
    else members.set(name, [member]);
  }
  return { text, members };
}

/** The input that `schema` expects of all that came under one name. What does not fit is left for it to refuse. */
export function fitted(trees: readonly TextTree[], schema: Schema | undefined): unknown {
  const [first] = trees;
  if (!schema || !first) return asWritten(trees);
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if ('innerType' in def) return fitted(trees, def.innerType);
  switch (def.type) {
    case 'pipe':
      return fitted(trees, def.in);
    case 'lazy':
      return fitted(trees, def.getter());
    case 'array':
      return trees.map((tree) => fitted([tree], def.element));
    case 'tuple':
      return trees.map((tree, index) => fitted([tree], def.items[index] ?? def.rest ?? undefined));
    case 'object':
      return fittedObject(first, def);
    case 'record':
      return fittedObject(first, { shape: {}, catchall: def.valueType });
    case 'union':
      return fittedOption(trees, def.options);
    case 'literal':
      return def.values.find((value) => String(value) === first.text) ?? first.text;
    case 'enum':
      return Object.values(def.entries).find((value) => String(value) === first.text) ?? first.text;
    case 'any':
    case 'unknown':
    case 'transform':
      return asWritten(trees);
    default:
      return scalar(first.text, def.type);
  }
}

function fittedObject(
  { members }: TextTree,
  { shape, catchall }: Pick<z.core.$ZodObjectDef, 'shape' | 'catchall'>,
): unknown {
  // Neither a form nor XML can write an empty list.
  const lists = Object.keys(shape).filter((name) => shape[name] instanceof z.ZodArray);
  const given = [...members].map(([name, trees]) => [
    name,
    fitted(trees, Object.hasOwn(shape, name) ? shape[name] : catchall),
  ]);
  return Object.fromEntries([...lists.map((name) => [name, []]), ...given]);
}

function fittedOption(trees: readonly TextTree[], options: readonly Schema[]): unknown {
  for (const option of options) {
    const input = fitted(trees, option);
    if (z.safeParse(option, input).success) return input;
  }
  return asWritten(trees);
}

function asWritten(trees: readonly TextTree[]): unknown {
  const values = trees.map((tree) => (tree.members.size > 0 ? fittedObject(tree, { shape: {} }) : tree.text));
  return values.length === 1 ? values[0] : values;
}

/** A box that is left empty counts as absent, unless it is for text. */
function scalar(text: string, type: string): unknown {
  if (type === 'string') return text;
  const word = text.trim();
  if (word === '') return undefined;
  if (type === 'number' && DECIMAL.test(word)) return Number(word);
  if (type === 'bigint' && INTEGER.test(word)) return BigInt(word);
  if (type === 'boolean' && /^(1|t|true|on)$/i.test(word)) return true;
  if (type === 'boolean' && /^(0|f|false|off)$/i.test(word)) return false;
  return type === 'date' ? new Date(word) : text;
}
