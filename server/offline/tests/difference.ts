const MOST_LINES = 40;
const CONTEXT = 2;

export interface Comparison<Expected, Actual> {
  matches(expected: Expected, actual: Actual): boolean;
  showExpected(expected: Expected): string;
  showActual(actual: Actual): string;
}

/** Empty if the lists agree. Otherwise `-` marks what was expected but did not come, and `+` the reverse. */
export function difference<Expected, Actual>(
  expected: readonly Expected[],
  actual: readonly Actual[],
  { matches, showExpected, showActual }: Comparison<Expected, Actual>,
): string[] {
  const lines: string[] = [];
  let next = 0;
  const passOver = (end: number): void => {
    for (const extra of actual.slice(next, end)) lines.push(`+ ${showActual(extra)}`);
  };
  for (const wanted of expected) {
    let found = next;
    while (found < actual.length && !matches(wanted, actual[found] as Actual)) found++;
    if (found === actual.length) {
      lines.push(`- ${showExpected(wanted)}`);
      continue;
    }
    passOver(found);
    lines.push(`  ${showActual(actual[found] as Actual)}`);
    next = found + 1;
  }
  passOver(actual.length);
  return lines.some(differs) ? shortened(lines) : [];
}

const differs = (line: string): boolean => !line.startsWith(' ');

function shortened(lines: readonly string[]): string[] {
  const isShown = (index: number): boolean =>
    lines.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1).some(differs);
  const kept = lines.flatMap((line, index) => {
    if (isShown(index)) return [line];
    return index === 0 || isShown(index - 1) ? ['  ...'] : [];
  });
  if (kept.length <= MOST_LINES) return kept;
  return [
    ...kept.slice(0, MOST_LINES),
    `  and ${kept.slice(MOST_LINES).filter(differs).length} more differences`,
  ];
}
