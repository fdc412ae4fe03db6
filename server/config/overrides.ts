// How a request to /config changes a section's overrides, and how those lie over the file.
import { didYouMean } from '../../pipeline/text/suggest.js';
import type { Override } from '../../store/overrides-table.js';
import { NotFound, Refused } from '../errors.js';
import { defaultsOf, type PlainTable, type Section } from './section.js';

export interface ConfigUpdate {
  readonly set?: PlainTable | undefined;
  readonly delete?: readonly string[] | undefined;
  readonly add?: PlainTable | undefined;
  readonly remove?: readonly string[] | undefined;
}

export function elementName(section: Section, element: PlainTable): string {
  return section.elementKey ? String(element[section.elementKey]) : '';
}

/** `inFile` and the result are the section as TOML would hold it. */
export function withOverrides(section: Section, inFile: unknown, overrides: readonly Override[]): unknown {
  const valuesFor = (name: string): PlainTable | undefined =>
    overrides.find(({ element }) => element === name)?.values;
  if (!section.elementKey) return { ...(inFile as PlainTable), ...valuesFor('') };
  const elements = new Map(
    (inFile as PlainTable[]).map((element) => [elementName(section, element), element]),
  );
  for (const { element, isAdded } of overrides) {
    if (isAdded) elements.set(element, { ...defaultsOf(section.element), [section.elementKey]: element });
  }
  // A request changes one element, so the default could never move if the old one had to be unset too.
  const chosen = overrides.findLast(
    ({ element, values }) => values.default === true && elements.has(element),
  );
  return [...elements].map(([name, element]) => ({
    ...element,
    ...valuesFor(name),
    ...(chosen && { default: name === chosen.element }),
  }));
}

/** `element` is undefined if the request names only the section. `existing` are the names of those it has. */
export function updatedOverrides(
  section: Section,
  overrides: readonly Override[],
  target: { readonly element: string | undefined; readonly existing: readonly string[] },
  update: ConfigUpdate,
): Override[] {
  const changesValues = update.set !== undefined || update.delete !== undefined;
  const changesElements = update.add !== undefined || update.remove !== undefined;
  if (changesValues && changesElements)
    throw new Refused('set and delete cannot go together with add or remove');
  if (!changesValues && !changesElements)
    throw new Refused('the body needs one of set, delete, add and remove');
  checkKeys(section, [...Object.keys({ ...update.set, ...update.add }), ...(update.delete ?? [])]);
  if (changesElements) return withElementsChanged(section, overrides, update);
  const { element, existing } = target;
  if (element === undefined)
    throw new Refused(`set and delete need an element, or a slash after ${section.name}`);
  if (existing.includes(element)) return withValuesChanged(section, overrides, element, update);
  if (element === '' && section.elementKey && existing.length === 0) {
    return withValuesChanged(
      section,
      [...overrides, { element, isAdded: true, values: {} }],
      element,
      update,
    );
  }
  throw new NotFound(`the section ${section.name} has no element '${element}'`);
}

function checkKeys(section: Section, keys: readonly string[]): void {
  const known = Object.keys(section.element.shape);
  const unknown = keys.find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new NotFound(`the section ${section.name} has no option ${unknown}${didYouMean(unknown, known)}`);
}

function withValuesChanged(
  section: Section,
  overrides: readonly Override[],
  element: string,
  update: ConfigUpdate,
): Override[] {
  const { elementKey } = section;
  if (elementKey && (update.set?.[elementKey] ?? element) !== element) {
    throw new Refused(`the ${elementKey} of an element cannot change; add a new one instead`);
  }
  const old = overrides.find((override) => override.element === element);
  const kept = Object.entries({ ...old?.values, ...withoutNulls(update.set) }).filter(
    ([key]) => !update.delete?.includes(key),
  );
  const changed = { element, isAdded: old?.isAdded ?? false, values: Object.fromEntries(kept) };
  if (old && update.set?.default !== true) return overrides.with(overrides.indexOf(old), changed);
  // Of several that claim to be the default, the last is.
  return [...overrides.filter((override) => override !== old), changed];
}

function withElementsChanged(
  section: Section,
  overrides: readonly Override[],
  { add, remove = [] }: ConfigUpdate,
): Override[] {
  const { name, elementKey } = section;
  if (!elementKey)
    throw new Refused(`the section ${name} is no list, so nothing can be added to it or removed`);
  const element = add?.[elementKey];
  const kept = overrides.filter(
    (override) => !remove.includes(override.element) && override.element !== element,
  );
  if (!add) return kept;
  if (typeof element !== 'string') throw new Refused(`an element of ${name} needs its ${elementKey}`);
  return [...kept, { element, isAdded: true, values: withoutNulls(add) }];
}

/** Go's clients write an empty list or table as null. */
function withoutNulls(values: PlainTable = {}): PlainTable {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}
