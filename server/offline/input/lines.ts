import type { Dbrp } from '../../../pipeline/graph/graph.js';
import { LINE_FEED, QUOTE } from '../../../pipeline/line-protocol/bytes.js';
import { LineReader, type WriteOptions } from '../../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Time } from '../../../pipeline/model/time.js';
import type { BadLines } from './bad-lines.js';
import { type Block, blocksOf, type Chunks } from './bytes.js';

export interface LineOptions {
  readonly home: Dbrp;
  readonly precision: WriteOptions['precision'];
  readonly badLines: BadLines;
}

const TIMESTAMP_AT_END = /\s-?\d+\s*$/;
const STATEMENT = /^CREATE (DATABASE|RETENTION POLICY) /;
/** How far back a line is sought that surely ends a point. */
const MOST_LINES_IN_A_STRING = 1000;

export async function* pointsInLines(chunks: Chunks, options: LineOptions): AsyncGenerator<Point[]> {
  const { home, precision, badLines } = options;
  const table = new SeriesTable();
  // No timestamp can give this time, so it marks the lines without one.
  const writing = { database: home.db, retentionPolicy: home.rp, precision, now: Time.ZERO };
  for await (const block of blocksOf(chunks, endOfPoints)) {
    if (block.firstLine === 1) commentOutStatements(block.bytes);
    const reader = new LineReader(block.bytes, writing, table);
    const points: Point[] = [];
    reader.read(Number.POSITIVE_INFINITY, (point) => {
      if (point.time.seconds !== Time.ZERO.seconds) points.push(point);
    });
    const countBefore = badLines.count;
    const timeless = reader.pointCount - points.length;
    for (const { line, cause } of reader.errors) badLines.add(block.firstLine + line - 1, cause);
    if (timeless > 0) nameTimeless(block, reader, badLines);
    badLines.count = countBefore + reader.badLineCount + timeless;
    yield points;
  }
}

/** `influx_inspect export` begins with the statements that make its databases. */
function commentOutStatements(bytes: Buffer): void {
  let start = 0;
  for (const line of bytes.toString('latin1').split('\n')) {
    if (STATEMENT.test(line)) bytes.write('#', start);
    else if (!/^\s*(#|$)/.test(line)) return;
    start += line.length + 1;
  }
}

function nameTimeless({ bytes, firstLine }: Block, { errors }: LineReader, badLines: BadLines): void {
  for (const [index, text] of bytes.toString().split('\n').entries()) {
    if (/^\s*(#|$)/.test(text) || TIMESTAMP_AT_END.test(text)) continue;
    if (!errors.some(({ line }) => line === index + 1))
      badLines.add(firstLine + index, 'it has no timestamp');
  }
}

/** A line feed may lie within a string, so with strings about the cut comes after a line that is a whole point. */
function endOfPoints(bytes: Buffer): number {
  const last = bytes.lastIndexOf(LINE_FEED) + 1;
  if (!bytes.includes(QUOTE)) return last;
  let end = last;
  for (let lines = 0; lines < MOST_LINES_IN_A_STRING; lines++) {
    if (end < 2) return 0;
    const start = bytes.lastIndexOf(LINE_FEED, end - 2) + 1;
    const outsideStrings = bytes.toString('latin1', start, end).replace(/="(?:[^"\\]|\\.)*"/g, '=');
    const endsPoint = /["=]/.test(outsideStrings) && !outsideStrings.includes('="');
    if (endsPoint && TIMESTAMP_AT_END.test(outsideStrings)) return end;
    end = start;
  }
  return last;
}
