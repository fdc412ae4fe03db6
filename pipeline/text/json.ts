// JSON in which 64-bit integers stay exact.

/** ASCII that needs no escape. */
const PLAIN_TEXT = /^[ !#-[\]-~]*$/;

/**
 * Like `JSON.stringify`, but a bigint is written as its digits and a Map as an object in the Map's order.
 * JSON has no NaN or infinity: they become null.
 */
export function toJson(value: unknown): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (!isObject(value) || isNativelyWritten(value)) return JSON.stringify(value) ?? 'null';
  if (Array.isArray(value)) return `[${value.map(toJson).join(',')}]`;
  if ('toJSON' in value && typeof value.toJSON === 'function') return toJson(value.toJSON());
  const members: string[] = [];
  for (const [key, member] of value instanceof Map ? value : Object.entries(value)) {
    if (member !== undefined) members.push(`${quote(String(key))}:${toJson(member)}`);
  }
  return `{${members.join(',')}}`;
}

/** A call of `JSON.stringify` costs more than looking a short text over. */
function quote(text: string): string {
  return PLAIN_TEXT.test(text) ? `"${text}"` : JSON.stringify(text);
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Looking a value over and leaving it to `JSON.stringify` is several times faster than writing it here. */
function isNativelyWritten(value: unknown): boolean {
  if (!isObject(value)) return typeof value !== 'bigint';
  if (Array.isArray(value)) return value.every(isNativelyWritten);
  const isPlain = Object.getPrototypeOf(value) === Object.prototype && !('toJSON' in value);
  return isPlain && Object.values(value).every(isNativelyWritten);
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,20}$/;

/** Like `JSON.parse`, but an integer of up to 20 digits that a number would round comes as a bigint. */
export function parseJson(text: string): unknown {
  const rounded: unknown = JSON.parse(text);
  if (!/(?<![\d.])\d{16}/.test(text)) return rounded;
  const quoted = text.replace(STRING_OR_NUMBER, (token) => (LONG_INTEGER.test(token) ? `"${token}"` : token));
  return withExactIntegers(rounded, JSON.parse(quoted));
}

/** Walks two readings of one text: where one has an unsafe number, the other has its digits. */
function withExactIntegers(rounded: unknown, quoted: unknown): unknown {
  if (typeof rounded === 'number' && typeof quoted === 'string') {
    return Number.isSafeInteger(rounded) ? rounded : BigInt(quoted);
  }
  if (typeof rounded !== 'object' || rounded === null) return rounded;
  const twins = Object.values(quoted as object);
  if (Array.isArray(rounded)) return rounded.map((item, index) => withExactIntegers(item, twins[index]));
  return Object.fromEntries(
    Object.entries(rounded).map(([key, member], index) => [key, withExactIntegers(member, twins[index])]),
  );
}
