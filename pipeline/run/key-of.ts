/** Text that is the same only for equal settings or expressions. Properties named `ignored` do not count. */
export function keyOf(data: unknown, ignored?: string): string {
  return JSON.stringify(data, (name, value: unknown) => {
    if (name === ignored) return undefined;
    if (value instanceof Map || value instanceof Set) return [...value];
    return typeof value === 'object'
      ? value
      : `${typeof value} ${Object.is(value, -0) ? '-0' : String(value)}`;
  });
}
