// What each node does to the shape of its points. Nothing is assumed of a node that is not listed.
import type { AlertSettings } from '../alert/settings.js';
import type { Graph, GraphNode } from '../graph/graph.js';
import { STAR } from '../graph/params.js';
import type { Lambda } from '../lambda/values.js';
import { pinnedBy, usedAsNumbers } from './expressions.js';
import { type Shape, UNKNOWN, withFields, withOnlyFields, withoutFields, withTags } from './shape.js';

type Effect = (input: Shape, node: GraphNode, inputs: readonly Shape[]) => Shape;

export const UNCHANGING = [
  'window',
  'sample',
  'shift',
  'log',
  'httpOut',
  'barrier',
  'changeDetect',
  'reorder',
];
const AGGREGATES = [
  ...['count', 'sum', 'mean', 'median', 'mode', 'spread', 'stddev', 'distinct'],
  ...['cumulativeSum', 'difference', 'elapsed', 'movingAverage', 'holtWinters', 'holtWintersWithFit'],
];
const SELECTORS = ['min', 'max', 'first', 'last', 'percentile'];
/** A call in a SELECT, with its field and its alias. */
const SELECTED = /^\s*(\w+)\(\s*"?([\w.-]+)"?\s*\)(?:\s+AS\s+"?([\w.-]+)"?)?\s*$/i;

const each = (names: readonly string[], effect: Effect): [string, Effect][] =>
  names.map((name) => [name, effect]);

const EFFECTS = new Map<string, Effect>([
  ...each(UNCHANGING, (input) => input),
  ...each(AGGREGATES, aggregate),
  ...each(SELECTORS, select),
  ...each(['top', 'bottom'], onlyResult),
  ...each(['derivative', 'stateCount', 'stateDuration'], (input, node) =>
    withFields(input, names(node, 'as')),
  ),
  ...each(['stats', 'deadmanRate'], ({ grouping, tags, pinned }) => ({ ...UNKNOWN, grouping, tags, pinned })),
  ['from', (input, node) => filter(regroup(input, node.settings.groupBy), node)],
  ['where', filter],
  ['groupBy', (input, node) => regroup(input, node.settings.tags)],
  ['query', query],
  ['eval', evaluate],
  ['default', addDefaults],
  ['delete', remove],
  ['alert', annotate],
  ['join', join],
]);

/** The shape of each node's output, by its name. */
export function shapesOf({ nodes }: Graph): ReadonlyMap<string, Shape> {
  const shapes = new Map<string, Shape>();
  for (const node of nodes) {
    const inputs = node.parents.map((parent) => shapes.get(parent) ?? UNKNOWN);
    const [input] = inputs;
    const effect = node.isOpen ? undefined : EFFECTS.get(node.declaration);
    if (!input) shapes.set(node.name, { ...UNKNOWN, grouping: [] });
    else shapes.set(node.name, effect ? effect(noteFields(input, node), node, inputs) : UNKNOWN);
  }
  return shapes;
}

/** The names that a setting holds, be it one or a list. */
export function names({ settings }: GraphNode, setting: string): string[] {
  return [settings[setting]].flat().filter((name) => typeof name === 'string' && name !== '') as string[];
}

/** The field that a node such as `mean` takes as its argument. */
export function fieldArguments(node: GraphNode): string[] {
  const takesOne = [...AGGREGATES, ...SELECTORS, 'top', 'bottom', 'derivative'].includes(node.declaration);
  return takesOne ? names(node, 'field') : [];
}

function noteFields(input: Shape, node: GraphNode): Shape {
  const read = [...usedAsNumbers(node).map(({ name }) => name), ...fieldArguments(node)];
  return { ...input, fields: [...input.fields, ...read.filter((name) => !input.tags.includes(name))] };
}

function onlyResult(input: Shape, node: GraphNode): Shape {
  const { as, field } = node.settings;
  const fix = `read "${as}", or give the result another name there, as in .as('${field}')`;
  return withOnlyFields(input, names(node, 'as'), node, fix);
}

function aggregate(input: Shape, node: GraphNode): Shape {
  return { ...onlyResult(input, node), mayHaveOtherTags: !Array.isArray(input.grouping) };
}

function select(input: Shape, node: GraphNode): Shape {
  const { as, field } = node.settings;
  const loss = { node, reason: `renames it to "${as}"`, fix: `read "${as}", or add .as('${field}') there` };
  return withFields(withoutFields(input, names(node, 'field'), loss), names(node, 'as'));
}

function regroup(input: Shape, setting: unknown): Shape {
  const dimensions = setting as readonly unknown[];
  const tags = dimensions.filter((dimension) => typeof dimension === 'string');
  return { ...withTags(input, tags), grouping: dimensions.includes(STAR) ? '*' : [...new Set(tags)].sort() };
}

function filter(input: Shape, { settings }: GraphNode): Shape {
  const conditions = [settings.where ?? settings.condition].flat() as Lambda[];
  return { ...input, pinned: [...input.pinned, ...conditions.flatMap(({ body }) => pinnedBy(body))] };
}

function query(input: Shape, node: GraphNode): Shape {
  const statement = String(node.settings.statement);
  const pinned = [...statement.matchAll(/(\w+)"?\s*=\s*'/g)].map(([, tag = '']) => tag);
  let shape = /group\s+by/i.test(statement) ? UNKNOWN : { ...regroup(input, node.settings.groupBy), pinned };
  const columns = /^\s*SELECT\s(.*?)\sFROM\s/is.exec(statement)?.[1]?.split(',') ?? [];
  const calls = columns.map((column) => SELECTED.exec(column)).filter((call) => call !== null);
  if (calls.length < columns.length) return shape;
  for (const [, called = '', field = '', name = called.toLowerCase()] of calls) {
    const fix = `read "${name}", or select it AS "${field}"`;
    shape = withoutFields(shape, [field], { node, reason: `calls its result "${name}"`, fix });
  }
  return withFields(
    shape,
    calls.map(([, called = '', , name = called.toLowerCase()]) => name),
  );
}

function evaluate(input: Shape, node: GraphNode): Shape {
  const [results, tags, kept] = [names(node, 'as'), names(node, 'tags'), names(node, 'keep')];
  const tagged = withTags(input, tags);
  const fields = results.filter((name) => !tags.includes(name));
  if (kept.length > 0) return withOnlyFields(tagged, kept, node, 'name the field in .keep() there');
  if (node.settings.keep) return withFields(tagged, results);
  return withOnlyFields(tagged, fields, node, 'add .keep() there');
}

function addDefaults(input: Shape, node: GraphNode): Shape {
  const named = (setting: unknown): string[] => (setting as { name: string }[]).map(({ name }) => name);
  return addTags(withFields(input, named(node.settings.field)), named(node.settings.tag), node);
}

/** On a batch, a new tag may become a group tag. */
function addTags(input: Shape, tags: readonly string[], node: GraphNode): Shape {
  const regroups = node.input === 'batch' && tags.length > 0;
  return { ...withTags(input, tags), grouping: regroups ? undefined : input.grouping };
}

function remove(input: Shape, node: GraphNode): Shape {
  const remains = (tag: string): boolean => !names(node, 'tag').includes(tag);
  const loss = { node, reason: 'deletes it', fix: 'delete the field further down' };
  return {
    ...withoutFields(input, names(node, 'field'), loss),
    tags: input.tags.filter(remains),
    grouping: typeof input.grouping === 'object' ? input.grouping.filter(remains) : input.grouping,
  };
}

function annotate(input: Shape, node: GraphNode): Shape {
  const { levelTag, idTag, levelField, idField, messageField, durationField } =
    node.settings as AlertSettings;
  const fields = [levelField, idField, messageField, durationField].filter(Boolean);
  return addTags(withFields(input, fields), [levelTag, idTag].filter(Boolean), node);
}

function join(first: Shape, node: GraphNode, inputs: readonly Shape[]): Shape {
  const prefixes = names(node, 'as').map((name) => name + node.settings.delimiter);
  const lossOf: Shape['lossOf'] = (field) => {
    const losses = prefixes.flatMap((prefix, side) =>
      field.startsWith(prefix) ? [inputs[side]?.lossOf(field.slice(prefix.length))] : [],
    );
    const [loss] = losses;
    if (losses.includes(undefined)) return undefined;
    const prefix = prefixes.find((each) => field.startsWith(each));
    if (loss) return { ...loss, fix: loss.fix.replace(/^read "/, () => `read "${prefix}`) };
    const choices = prefixes.map((prefix) => `"${prefix}${field}"`).join(' or ');
    return { node, reason: 'puts a prefix before every field', fix: `read ${choices}` };
  };
  return {
    lossOf,
    fields: inputs.flatMap(({ fields }, side) => fields.flatMap((name) => [name, prefixes[side] + name])),
    tags: inputs.flatMap(({ tags }) => tags),
    mayHaveOtherTags: true,
    grouping: names(node, 'on').length > 0 ? undefined : first.grouping,
    pinned: inputs.flatMap(({ pinned }) => pinned),
  };
}
