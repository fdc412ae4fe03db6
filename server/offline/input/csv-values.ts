import type { Field } from '../../../pipeline/model/fields.js';
import { toInt } from '../../../pipeline/model/int.js';

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

export function fieldIn(name: string, text: string, hasDecimalComma: boolean): Field {
  const number = hasDecimalComma ? text.replace(',', '.') : text;
  if (NUMBER.test(number)) return { name, type: 'float', value: Number(number) };
  if (/^-?\d+i$/.test(text)) return { name, type: 'int', value: toInt(BigInt(text.slice(0, -1))) };
  if (/^(true|false)$/i.test(text)) return { name, type: 'bool', value: text.toLowerCase() === 'true' };
  return { name, type: 'string', value: text };
}
