// What a `Pipeline` consists of, out of its users' reach.
import type { Registry } from '../../pipeline/bitflow/registry.js';
import type { Element } from '../../pipeline/bitflow/script/syntax.js';
import { memoize } from '../../pipeline/memo.js';
import type { Sample } from '../../server/bitflow/plugins/contract.js';

interface Plan {
  readonly elements: Element[];
  /** Only the built-in steps, if there is none. */
  registry?: Registry;
  samples?: Iterable<Sample> | AsyncIterable<Sample>;
}

export const planOf = memoize((_: object): Plan => ({ elements: [] }));
