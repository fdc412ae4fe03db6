/**
 * Caches a function of a shared, immutable object such as a series or a layout.
 * An entry lives as long as its key.
 */
export function memoize<Key extends object, Result extends NonNullable<unknown>>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      result = compute(key);
      results.set(key, result);
    }
    return result;
  };
}

/** Like `memoize`, for keys that mostly repeat, as layouts do. It holds on to the last one. */
export function memoizeRepeating<Key extends object, Result extends NonNullable<unknown>>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const lookUp = memoize(compute);
  let lastKey: Key | undefined;
  let lastResult: Result;
  return (key) => {
    if (key !== lastKey) {
      lastResult = lookUp(key);
      lastKey = key;
    }
    return lastResult;
  };
}

/** A cache by text that forgets: an entry unused while `capacity` others were added is dropped. */
export class InternTable<Value> {
  private recent = new Map<string, Value>();
  private older = new Map<string, Value>();

  constructor(private readonly capacity: number) {}

  intern(key: string, create: () => Value): Value {
    const known = this.recent.get(key);
    if (known !== undefined) return known;
    const value = this.older.get(key) ?? create();
    if (this.recent.size >= this.capacity) {
      this.older = this.recent;
      this.recent = new Map();
    }
    this.recent.set(key, value);
    return value;
  }
}
