import { z } from 'zod';
import { addInts, type Int, subtractInts } from '../../model/int.js';
import { saved } from '../../model/saved.js';

export interface TypedNumber {
  readonly type: 'int' | 'float';
  readonly value: Int;
}

export const ZERO: TypedNumber = { type: 'int', value: 0 };

export const savedNumber: z.ZodType<TypedNumber> = z.discriminatedUnion('type', [
  z.object({ type: z.literal('int'), value: saved.int }),
  z.object({ type: z.literal('float'), value: saved.float }),
]);

// Two ints give an exact int; with a float among them the result is a float.

export function add(a: TypedNumber, b: TypedNumber): TypedNumber {
  if (a.type === 'int' && b.type === 'int') return { type: 'int', value: addInts(a.value, b.value) };
  return { type: 'float', value: Number(a.value) + Number(b.value) };
}

export function subtract(a: TypedNumber, b: TypedNumber): TypedNumber {
  if (a.type === 'int' && b.type === 'int') return { type: 'int', value: subtractInts(a.value, b.value) };
  return { type: 'float', value: Number(a.value) - Number(b.value) };
}
