/** An escape, a class, a counted repeat or one character. */
const PIECE =
  /\\Q.*?(?:\\E|$)|\\[pPx]\{\w*\}|\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]?|\{(\d+)(?:,(\d*))?\}|./gs;

/** Compiling a Unicode class such as `\pL` costs about as much as this many plain characters. */
const UNICODE_CLASS_SIZE = 100;
/** The regex library refuses a higher count, and says so better. */
const HIGHEST_COUNT = 1000;

/** The length of a pattern with its counted repeats written out, which is what compiling it costs. */
export function regexSize(pattern: string): number {
  const groupStarts: number[] = [];
  let size = 0;
  let lastSize = 0;
  for (const [piece, least, most] of pattern.matchAll(PIECE)) {
    if (least !== undefined) {
      const count = Math.min(Math.max(Number(most || least), 1), HIGHEST_COUNT);
      size += lastSize * (count - 1);
      lastSize *= count;
      continue;
    }
    if (piece === '(') groupStarts.push(size);
    // A class is built once, however often it repeats.
    size += piece.length + (piece.match(/\\p/gi)?.length ?? 0) * UNICODE_CLASS_SIZE;
    if (piece === ')') lastSize = size - (groupStarts.pop() ?? 0);
    else lastSize = piece.startsWith('\\Q') ? piece.length : 1;
  }
  return Math.max(size, pattern.length);
}
