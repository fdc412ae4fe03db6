// JSON has no bigints or dates. The schema says which numbers and strings stand for them.
import { z } from 'zod';
import { memoize } from '../../../pipeline/memo.js';

type Schema = z.core.$ZodType;

const isoText = z.union([z.iso.datetime({ offset: true }), z.iso.date()]);

/** The input that `schema` expects of parsed JSON. What does not fit is left for it to refuse. */
export function fittedJson(value: unknown, schema: Schema | null | undefined): unknown {
  if (!schema) return value;
  const internals = (schema as z.core.$ZodTypes)._zod;
  const { def } = internals;
  if ('innerType' in def) return fittedJson(value, def.innerType);
  switch (def.type) {
    case 'bigint':
      return Number.isSafeInteger(value) ? BigInt(value as number) : value;
    case 'date':
      return isoText.safeParse(value).success ? new Date(value as string) : value;
    case 'pipe':
      return fittedJson(value, def.in);
    case 'lazy':
      return fittedJson(value, (internals as z.core.$ZodLazyInternals).innerType);
    case 'intersection':
      return fittedJson(fittedJson(value, def.left), def.right);
    case 'union':
      return fittedOption(value, def.options);
    case 'array':
      return fittedItems(value, () => def.element);
    case 'tuple':
      return fittedItems(value, (index) => def.items[index] ?? def.rest);
    case 'object':
      return fittedMembers(value, (name) =>
        Object.hasOwn(def.shape, name) ? def.shape[name] : def.catchall,
      );
    case 'record':
      return fittedMembers(value, () => def.valueType);
    default:
      return value;
  }
}

function fittedItems(value: unknown, schemaAt: (index: number) => Schema | null): unknown {
  return Array.isArray(value) ? value.map((item, index) => fittedJson(item, schemaAt(index))) : value;
}

function fittedMembers(value: unknown, schemaOf: (name: string) => Schema | undefined): unknown {
  if (!isObject(value) || Array.isArray(value) || value instanceof Date) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, member]) => [name, fittedJson(member, schemaOf(name))]),
  );
}

/** Without it, each level of a recursive union would multiply the work. */
const choicesFor = memoize((_: object) => new Map<readonly Schema[], unknown>());

function fittedOption(value: unknown, options: readonly Schema[]): unknown {
  if (!isObject(value)) return chooseOption(value, options);
  const choices = choicesFor(value);
  if (!choices.has(options)) choices.set(options, chooseOption(value, options));
  return choices.get(options);
}

function chooseOption(value: unknown, options: readonly Schema[]): unknown {
  for (const option of options) {
    const input = fittedJson(value, option);
    if (z.safeParse(option, input).success) return input;
  }
  return value;
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
