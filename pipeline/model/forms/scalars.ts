// How the simplest values are saved. A recovery reads millions, so they are checked by hand rather than by zod.
import { type Int, toInt } from '../int.js';
import { Time } from '../time.js';

/** How a value is written as plain JSON, and read from it. `read` throws if it does not fit. */
export interface Form<Value> {
  read(plain: unknown): Value;
  write(value: Value): unknown;
}

export function refuse(expected: string, found: unknown): never {
  throw new TypeError(`expected ${expected}, found ${JSON.stringify(found)?.slice(0, 60)}`);
}

export function asList(plain: unknown): readonly unknown[] {
  return Array.isArray(plain) ? plain : refuse('a list', plain);
}

export function asText(plain: unknown): string {
  return typeof plain === 'string' ? plain : refuse('text', plain);
}

export function asFlag(plain: unknown): boolean {
  return typeof plain === 'boolean' ? plain : refuse('true or false', plain);
}

export function asWhole(plain: unknown): number {
  return Number.isSafeInteger(plain) ? (plain as number) : refuse('a whole number', plain);
}

const NOT_IN_JSON: readonly unknown[] = ['NaN', 'Infinity', '-Infinity', '-0'];

export const float: Form<number> = {
  read(plain) {
    if (typeof plain === 'number') return plain;
    // A large whole float looks like an int in JSON, and an exact reader makes a bigint of it.
    if (typeof plain === 'bigint') return Number(plain);
    return NOT_IN_JSON.includes(plain) ? Number(plain) : refuse('a number', plain);
  },
  write(value) {
    if (Object.is(value, -0)) return '-0';
    return Number.isFinite(value) ? value : String(value);
  },
};

export const int: Form<Int> = {
  read: (plain) =>
    typeof plain === 'string' && /^-?\d+$/.test(plain) ? toInt(BigInt(plain)) : asWhole(plain),
  write: (value) => (typeof value === 'bigint' ? String(value) : value),
};

/** Groups mostly have the same times. Points that were written share one object for each, and restored ones should too. */
const recentTimes = new Array<Time>(251).fill(Time.ZERO);

export function timeOf(plainSeconds: unknown, plainNanos: unknown): Time {
  const seconds = asWhole(plainSeconds);
  const nanos = asWhole(plainNanos);
  if (nanos < 0 || nanos >= 1e9) refuse('nanoseconds', nanos);
  const place = Math.abs(seconds + nanos) % recentTimes.length;
  const known = recentTimes[place];
  if (known?.seconds === seconds && known.nanos === nanos) return known;
  const made = new Time(seconds, nanos);
  recentTimes[place] = made;
  return made;
}

export const time: Form<Time> = {
  read(plain) {
    const parts = asList(plain);
    return timeOf(parts[0], parts[1]);
  },
  write: ({ seconds, nanos }) => [seconds, nanos],
};
