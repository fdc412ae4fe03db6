// A handler's options as the API and the store hold them.
import { InternTable, memoize } from '../../pipeline/memo.js';
import { describeIssues } from '../../pipeline/schemas.js';
import { toJson } from '../../pipeline/text/json.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import type { PlainTable } from '../config/section.js';
import { Refused } from '../errors.js';
import type { Handler, HandlerOptions } from './define.js';
import type { Option } from './options.js';

/** By their JSON. Each delivery brings its options, which are mostly those of the one before. */
const parsedOf = memoize((_: Handler) => new InternTable<HandlerOptions>(1000));

export function jsonNameOf(key: string, { jsonName }: Option<unknown>): string {
  return jsonName ?? key.replace(/[A-Z]+/g, (capitals) => `-${capitals.toLowerCase()}`);
}

/** Names ignore case, and null is as good as absent. Throws `Refused`. */
export function parseOptions(handler: Handler, json: PlainTable): HandlerOptions {
  return parsedOf(handler).intern(toJson(json), () => parse(handler, json));
}

function parse(handler: Handler, json: PlainTable): HandlerOptions {
  const declared = Object.entries(handler.options).map(([key, option]) => ({
    key,
    option,
    name: jsonNameOf(key, option),
  }));
  const given = new Map(Object.entries(json).map(([name, value]) => [name.toLowerCase(), value]));
  const names = declared.map(({ name }) => name);
  const unknown = Object.keys(json).find(
    (written) => !names.some((name) => name.toLowerCase() === written.toLowerCase()),
  );
  if (unknown !== undefined) {
    const advice = didYouMean(unknown, names) || `; it has ${names.join(', ') || 'none'}`;
    throw new Refused(`has no option '${unknown}'${advice}`);
  }
  const values = declared.map(({ key, option, name }) => {
    const result = option.schema.safeParse(given.get(name.toLowerCase()) ?? undefined);
    if (!result.success) throw new Refused(`has a bad option '${name}': ${describeIssues(result.error)}`);
    return [key, result.data];
  });
  const options = Object.fromEntries(values);
  const problem = handler.check?.(options);
  if (problem !== undefined) throw new Refused(problem);
  return options;
}

/** Each option's default, unchecked. */
export const defaultOptions = memoize(
  (handler: Handler): HandlerOptions =>
    Object.fromEntries(
      Object.entries(handler.options).map(([key, { schema }]) => [key, schema.safeParse(undefined).data]),
    ),
);
