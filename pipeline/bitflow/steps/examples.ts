import type { Example } from '../../graph/declaration.js';

export const HEADER = 'time,tags,cpu,mem';
export const FIRST = '1,host=a,1,10';
export const SECOND = '2,host=b,3,40';
export const THIRD = '5,host=a,2,70';

/** Every example starts from these samples. */
export const EXAMPLE_INPUT = [HEADER, FIRST, SECOND, THIRD];

export function example(script: string, ...output: string[]): Example {
  return { script, input: EXAMPLE_INPUT, output };
}
