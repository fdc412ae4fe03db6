/**
 * `{ ...base, ...more }` for what is made often. V8 gives each object that begins with a spread and then gains a
 * key a hidden class of its own, which slows all code that reads it, and the collector too.
 */
export function extended<Base extends object, More extends object>(
  base: Base,
  more: More,
): Omit<Base, keyof More> & More {
  return Object.assign({}, base, more);
}
