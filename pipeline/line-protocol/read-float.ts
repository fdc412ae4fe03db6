import type { Body } from './body.js';
import { DOT, fourDigits, isDigit, MINUS, nonDigits, ZERO } from './bytes.js';
import { endOfFloat, endsValue } from './value-syntax.js';

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** So many digits fit a double exactly. */
const EXACT_DIGITS = 15;
const MOST_DIGITS = 22;

/**
 * Converts a float whose syntax is checked, to the same double as `Number` would.
 * Agents send 16 or 17 digits, and making a string for each is the largest cost that a point can have.
 */
export function readFloat(body: Body, start: number): number {
  const firstDigit = body.at(start) === MINUS ? start + 1 : start;
  const value = readPlainDecimal(body, firstDigit);
  if (Number.isNaN(value)) return Number(body.text(start, endOfFloat(body, start)));
  return firstDigit === start ? value : -value;
}

/** NaN if it has an exponent or too many digits. The digits go into a head and a tail, each of which is exact. */
function readPlainDecimal(body: Body, start: number): number {
  let position = start;
  let head = 0;
  for (; isDigit(body.at(position)); position++) head = head * 10 + (body.at(position) - ZERO);
  if (position - start > EXACT_DIGITS) return Number.NaN;
  if (body.at(position) !== DOT) return endsValue(body.at(position)) ? head : Number.NaN;

  const firstDecimal = ++position;
  for (; position + 4 <= start + 1 + EXACT_DIGITS && nonDigits(body.word(position)) === 0; position += 4)
    head = head * 10_000 + fourDigits(body.word(position));
  const tailStart = position;
  let tail = 0;
  for (; isDigit(body.at(position)); position++) tail = tail * 10 + (body.at(position) - ZERO);
  if (position - start - 1 > MOST_DIGITS || !endsValue(body.at(position))) return Number.NaN;

  const scale = powerOfTen(position - tailStart);
  const divisor = powerOfTen(position - firstDecimal);
  const digits = head * scale + tail;
  return digits <= Number.MAX_SAFE_INTEGER ? digits / divisor : divideLong(head, scale, tail, divisor);
}

function powerOfTen(power: number): number {
  return POWERS_OF_TEN[power] as number;
}

/** (head × scale + tail) / divisor, correctly rounded; NaN if it lies too near a tie to be sure. */
function divideLong(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const low = productError(head, scale, high) + tail;
  const quotient = high / divisor;
  const product = quotient * divisor;
  const remainder = high - product - productError(quotient, divisor, product);
  const correction = (remainder + low) / divisor;
  const result = quotient + correction * (1 + 1e-9);
  return result === quotient + correction * (1 - 1e-9) ? result : Number.NaN;
}

/** What rounding took from `product`, the double nearest to a × b (Dekker's method). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

/** The leading 26 bits. */
function upperHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}
