import { LINE_FEED } from '../../../pipeline/line-protocol/bytes.js';
import { decodeBytes } from '../../../pipeline/text/encoding.js';
import { blocksOf, type Chunks } from './bytes.js';

export interface Row {
  readonly line: number;
  /** Undefined if a quote is never closed. */
  readonly cells: readonly string[] | undefined;
}

const LONGEST_QUOTED_ROW = 2 ** 16;

/** The rows of RFC 4180, some at a time. */
export async function* rowsOf(chunks: Chunks, delimiter: string): AsyncGenerator<Row[]> {
  let open: { line: number; text: string } | undefined;
  for await (const { bytes, firstLine } of blocksOf(chunks, (all) => all.lastIndexOf(LINE_FEED) + 1)) {
    const rows: Row[] = [];
    const texts = decodeBytes(bytes)
      .replace(/\r?\n$/, '')
      .split(/\r?\n/);
    for (const [index, own] of texts.entries()) {
      const text = open ? `${open.text}\n${own}` : own;
      const line = open?.line ?? firstLine + index;
      const cells = cellsOf(text, delimiter);
      open = cells || text.length > LONGEST_QUOTED_ROW ? undefined : { line, text };
      if (!open) rows.push({ line, cells });
    }
    yield rows;
  }
  if (open) yield [{ line: open.line, cells: undefined }];
}

export function cellsOf(text: string, delimiter: string): string[] | undefined {
  const cells: string[] = [];
  for (let start = 0; start <= text.length; ) {
    const isQuoted = text[start] === '"';
    const closing = isQuoted ? closingQuote(text, start) : start;
    if (closing < 0) return undefined;
    const next = text.indexOf(delimiter, closing);
    const end = next < 0 ? text.length : next;
    cells.push(isQuoted ? text.slice(start + 1, closing).replaceAll('""', '"') : text.slice(start, end));
    start = end + 1;
  }
  return cells;
}

function closingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
