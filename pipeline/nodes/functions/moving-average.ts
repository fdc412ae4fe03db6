import { z } from 'zod';
import { t } from '../../graph/params.js';
import { addInts, type Int, subtractInts } from '../../model/int.js';
import { add, savedNumber, type TypedNumber, ZERO } from './arithmetic.js';
import { SAMPLES } from './examples.js';
import { defineTransform, NUMBER_READINGS, type Reading } from './transform.js';

/** The last numbers and their total. It holds no object for any of them, as each would outlive a collection. */
interface Recent {
  /** Two cells for each number: its value, and 1 if it is a float. */
  readonly ring: Int[];
  /** The next to be replaced. */
  oldest: number;
  totalType: TypedNumber['type'];
  total: Int;
  nonFinite: number;
}

const savedRecent = z.object({
  ring: z.array(savedNumber),
  oldest: z.int().min(0),
  total: savedNumber,
  nonFinite: z.int().min(0),
});

const recentNumbers = z.codec(savedRecent, z.custom<Recent>(), {
  decode: ({ ring, oldest, total, nonFinite }) => ({
    ring: ring.flatMap(({ type, value }) => [value, Number(type === 'float')]),
    oldest,
    totalType: total.type,
    total: total.value,
    nonFinite,
  }),
  encode: ({ ring, oldest, totalType, total, nonFinite }) => ({
    ring: numbersIn(ring),
    oldest,
    total: { type: totalType, value: total },
    nonFinite,
  }),
});

export const movingAverage = defineTransform({
  name: 'movingAverage',
  doc: 'The mean of the last n numbers, as a float, once there are n.',
  args: { n: t.count('How many numbers each mean covers.', 1) },
  takes: NUMBER_READINGS,
  example: {
    script: `stream|from()|movingAverage('ms', 3).as('smooth')`,
    input: SAMPLES,
    output: ['web smooth=5 6', 'web smooth=6 10'],
  },
  state: recentNumbers,
  step(reading: Reading<TypedNumber>, memory, { n }) {
    memory.value ??= { ring: [], oldest: 0, totalType: 'int', total: 0, nonFinite: 0 };
    const recent = memory.value;
    slide(recent, reading, n);
    return recent.ring.length < 2 * n ? undefined : { type: 'float', value: Number(recent.total) / n };
  },
});

function slide(recent: Recent, { type, value }: TypedNumber, size: number): void {
  const { ring, oldest, total } = recent;
  const leaving = 2 * oldest < ring.length ? (ring[2 * oldest] as Int) : 0;
  ring[2 * oldest] = value;
  ring[2 * oldest + 1] = type === 'float' ? 1 : 0;
  recent.oldest = (oldest + 1) % size;
  // The total is an int only while all the numbers are.
  const rest = recent.totalType === 'int' ? subtractInts(total, leaving) : Number(total) - Number(leaving);
  if (type === 'float') recent.totalType = 'float';
  recent.total = recent.totalType === 'int' ? addInts(rest, value) : Number(rest) + Number(value);
  // An infinity or NaN cannot be subtracted again, so the total is added up anew when the last of them has left.
  recent.nonFinite += countNonFinite(value) - countNonFinite(leaving);
  if (recent.nonFinite === 0 && countNonFinite(recent.total) > 0) addUpAnew(recent);
}

function addUpAnew(recent: Recent): void {
  const { type, value } = numbersIn(recent.ring).reduce(add, ZERO);
  recent.totalType = type;
  recent.total = value;
}

function numbersIn(ring: readonly Int[]): TypedNumber[] {
  return Array.from({ length: ring.length / 2 }, (_, index) => ({
    type: ring[2 * index + 1] === 1 ? 'float' : 'int',
    value: ring[2 * index] as Int,
  }));
}

function countNonFinite(value: Int): number {
  return typeof value === 'bigint' || Number.isFinite(value) ? 0 : 1;
}
