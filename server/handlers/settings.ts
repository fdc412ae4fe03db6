// Which part of the configuration a handler works with.
import { memoize } from '../../pipeline/memo.js';
import { didYouMean } from '../../pipeline/text/suggest.js';
import type { ConfigSource } from '../config/config.js';
import type { PlainTable, Section } from '../config/section.js';
import { FinalError } from '../net/send-error.js';
import type { Handler, HandlerOptions } from './define.js';
import { isDisabled } from './disabled.js';

const NO_SETTINGS: PlainTable = {};

/** Stands for a list without elements, as a service that is off. */
const absentElement = memoize(
  (section: Section): PlainTable => ({ ...section.element.parse({}), enabled: false }),
);

/** Throws `FinalError` if the options name an element that is not there. */
export function settingsFor(handler: Handler, options: HandlerOptions, config: ConfigSource): PlainTable {
  const settings = configured(handler, options, config);
  // A disabled kind that stayed global would keep every task with an alert from starting.
  return settings.global && isDisabled(handler.kind, config) ? { ...settings, global: false } : settings;
}

function configured(handler: Handler, options: HandlerOptions, config: ConfigSource): PlainTable {
  const { section } = handler;
  if (!section) return NO_SETTINGS;
  const { elementKey } = section;
  if (!elementKey) return config.get(section) as PlainTable;
  const elements = config.get(section) as PlainTable[];
  const name = handler.choose?.(options);
  if (!name)
    return (
      (elements.length === 1 ? elements[0] : elements.findLast((element) => element.default)) ??
      absentElement(section)
    );
  const named = elements.find((element) => element[elementKey] === name);
  if (named) return named;
  const near = didYouMean(
    name,
    elements.map((element) => String(element[elementKey])),
    (other) => `'${other}'`,
  );
  throw new FinalError(
    `the configuration has no [[${section.name}]] with the ${elementKey} '${name}'${near}`,
  );
}

export function isOff(settings: PlainTable): boolean {
  return settings.enabled === false;
}
