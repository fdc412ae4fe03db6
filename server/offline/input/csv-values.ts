import { NANOS_PER_UNIT, type Precision } from '../../../pipeline/line-protocol/precision.js';
import type { Field } from '../../../pipeline/model/fields.js';
import { fitsInt64, toInt } from '../../../pipeline/model/int.js';
import { Time } from '../../../pipeline/model/time.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const DATE = /^(\d{4}-\d\d-\d\d)(?:[T ](\d?\d):(\d\d)(:\d\d(?:\.\d+)?)?)?\s*(Z|[+-]\d\d:\d\d)?$/i;

/** A time without a zone is in UTC. */
export function timeIn(text: string, precision: Precision): Time | undefined {
  if (/^-?\d+$/.test(text)) {
    const nanos = BigInt(text) * BigInt(NANOS_PER_UNIT[precision]);
    return fitsInt64(nanos) ? Time.fromNanos(toInt(nanos)) : undefined;
  }
  const [, day, hour = '0', minute = '00', second = ':00', zone = 'Z'] = DATE.exec(text) ?? [];
  return day ? Time.parse(`${day}T${hour.padStart(2, '0')}:${minute}${second}${zone}`) : undefined;
}

export function fieldIn(name: string, text: string, hasDecimalComma: boolean): Field {
  const number = hasDecimalComma ? text.replace(',', '.') : text;
  if (NUMBER.test(number)) return { name, type: 'float', value: Number(number) };
  if (/^-?\d+i$/.test(text)) return { name, type: 'int', value: toInt(BigInt(text.slice(0, -1))) };
  if (/^(true|false)$/i.test(text)) return { name, type: 'bool', value: text.toLowerCase() === 'true' };
  return { name, type: 'string', value: text };
}
