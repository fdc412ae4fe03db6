// The compact notation for a field's values, which is promtool's with the types of line protocol.

const MOST_VALUES = 1_000_000;
const NUMBER = String.raw`\d+(?:\.\d+)?(?:e[-+]?\d+)?`;
const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const TERM = new RegExp(String.raw`${STRING}\S*|\S+`, 'g');
const STEPS = new RegExp(String.raw`^(-?${NUMBER})(i?)([-+]${NUMBER})i?x(\d+)$`);
const REPEAT = new RegExp(String.raw`^(_|-?\d+[iu]|-?${NUMBER}|true|false|${STRING})(?:x(\d+))?$`);

/** Each value as line protocol writes it, and undefined for a gap. Throws for a term that it cannot read. */
export function expandValues(notation: string): (string | undefined)[] {
  let values: (string | undefined)[] = [];
  for (const term of notation.match(TERM) ?? []) {
    const { length, at } = readTerm(term);
    if (values.length + length > MOST_VALUES)
      throw new Error(`a field may have at most ${MOST_VALUES} values`);
    values = values.concat(Array.from({ length }, (_, index) => at(index)));
  }
  if (values.length === 0) throw new Error('there is no value');
  return values;
}

function readTerm(term: string): { length: number; at(index: number): string | undefined } {
  const [, first, suffix, step, steps] = STEPS.exec(term) ?? [];
  if (first !== undefined) {
    // Rounding keeps 0.1+0.1x2 from ending in 0.30000000000000004.
    const at = (index: number): string =>
      `${Number((Number(first) + index * Number(step)).toPrecision(15))}${suffix}`;
    return { length: Number(steps) + 1, at };
  }
  const [, value, repeats] = REPEAT.exec(term) ?? [];
  if (value === '_') return { length: Number(repeats ?? 1), at: () => undefined };
  if (value !== undefined) return { length: Number(repeats ?? 0) + 1, at: () => value };
  throw new Error(`cannot read ${term}; a term is like 5, 5i, "up", 5x3, 5+2x3, _ or _x3`);
}
