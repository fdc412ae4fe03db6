import { PointError } from '../errors.js';
import { memoize } from '../memo.js';
import type { Fields, FieldValue } from '../model/fields.js';
import { divideInts, fitsInt64, type Int } from '../model/int.js';
import type { FieldType, Layout } from '../model/layout.js';
import type { Point } from '../model/point.js';
import type { Series } from '../model/series.js';
import { formatFloat } from '../text/float.js';
import { NANOS_PER_UNIT, type Precision } from './precision.js';

/**
 * One line, without its line feed. Empty tags and fields that the protocol cannot carry (null, NaN, the
 * infinities) are left out. Throws `PointError` if no line is left.
 */
export function formatLine({ series, fields, time }: Point, precision: Precision = 'ns'): string {
  const timestamp = divideInts(time.toNanos(), NANOS_PER_UNIT[precision]);
  return `${seriesKey(series)} ${formatFields(fields)} ${timestamp}`;
}

const seriesKey = memoize(({ name, tags }: Series): string => {
  const measurement = escapeName(name, /[, ]|(?<=\\)[="]/g);
  // A zero among a body's first bytes would have all of it read as UTF-16.
  if (/^($|[#\t\r\uFEFF]|.?\0)/.test(measurement)) {
    throw new PointError(`line protocol cannot carry the measurement name ${JSON.stringify(name)}`);
  }
  // Two keys may be written alike, and a line that has one twice would be refused.
  const written = new Map<string, string>();
  for (const pair of tags.entries()) {
    const [key, value] = pair.map((text) => escapeName(text, /[, =]/g));
    if (key && value && !written.has(key)) written.set(key, `${key}=${value}`);
  }
  return [measurement, ...written.values()].join(',');
});

/** A reader takes a tab or a carriage return before a key for a blank, so it is spelled out. */
const fieldKeys = memoize(({ names }: Layout) =>
  names.list.map((name) =>
    escapeName(name, /[, ="]/g)
      .replace(/^\t/, '\\t')
      .replace(/^\r/, '\\r'),
  ),
);

function formatFields(fields: Fields): string {
  const written: string[] = [];
  for (const [slot, key] of fieldKeys(fields.layout).entries()) {
    const value = formatValue(fields.layout.types[slot], fields.at(slot));
    if (key && value) written.push(`${key}=${value}`);
  }
  if (written.length === 0) throw new PointError('the point has no field that line protocol can carry');
  return written.join(',');
}

function formatValue(type: FieldType | undefined, value: FieldValue): string | undefined {
  if (type === 'int' || type === 'duration') return `${value}${fitsInt64(value as Int) ? 'i' : 'u'}`;
  if (typeof value === 'number') return Number.isFinite(value) ? formatFloat(value) : undefined;
  if (typeof value === 'string') return `"${value.replace(/["\\]/g, '\\$&')}"`;
  return value === null ? undefined : String(value);
}

/**
 * The protocol has no escape for a line feed or a final backslash, and either would run into what follows.
 * Like Telegraf, this spells out the one and drops the other.
 */
function escapeName(name: string, special: RegExp): string {
  let end = name.length;
  while (name[end - 1] === '\\') end--;
  return name.slice(0, end).replace(special, '\\$&').replaceAll('\n', '\\n');
}
