// A .srpl file is gzip of three lines a point: database, retention policy, and line protocol in nanoseconds.
import { open } from 'node:fs/promises';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { PointError } from '../../pipeline/errors.js';
import { BACKSLASH, EQUALS, LINE_FEED, QUOTE, SPACE } from '../../pipeline/line-protocol/bytes.js';
import { LineReader } from '../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../pipeline/line-protocol/series-table.js';
import { formatLine } from '../../pipeline/line-protocol/writer.js';
import { memoize } from '../../pipeline/memo.js';
import type { Point } from '../../pipeline/model/point.js';
import type { Series } from '../../pipeline/model/series.js';
import { Time } from '../../pipeline/model/time.js';
import type { StreamFootage } from './footage.js';
import { newFile } from './new-file.js';

const CHUNK_BYTES = 64 * 2 ** 10;
const MOST_POINT_BYTES = 32 * 2 ** 20;

const placeLines = memoize(({ database, retentionPolicy }: Series) =>
  [database, retentionPolicy].map((name) => `${name.replaceAll('\n', '\\n')}\n`).join(''),
);

/** A point's three lines. Empty for one that line protocol cannot carry, which only a loopback makes. */
export function formatPoint(point: Point): string {
  try {
    return `${placeLines(point.series)}${formatLine(point)}\n`;
  } catch (error) {
    if (error instanceof PointError) return '';
    throw error;
  }
}

export async function* formatPoints(chunks: AsyncIterable<readonly Point[]>): AsyncGenerator<string> {
  for await (const points of chunks) yield points.map(formatPoint).join('');
}

/** `texts` are what `formatPoint` gives. */
export async function writeStreamFile(
  path: string,
  texts: AsyncIterable<string>,
  signal?: AbortSignal,
): Promise<void> {
  return pipeline(texts, createGzip({ chunkSize: CHUNK_BYTES }), newFile(path), {
    signal,
  });
}

export async function openStreamFile(path: string): Promise<StreamFootage> {
  const file = await open(path);
  const { size } = await file.stat();
  const unpacked = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure reaches the reader through `unpacked`.
  connect(file.createReadStream(), unpacked, () => {});
  return {
    type: 'stream',
    points: pointsIn(unpacked),
    progress: () => unpacked.bytesWritten / (size || 1),
    close: () => unpacked.destroy(),
  };
}

async function* pointsIn(chunks: AsyncIterable<Buffer>): AsyncGenerator<Point[]> {
  const parser = new Parser();
  const gathered: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    gathered.push(chunk);
    size += chunk.length;
    // A long point is scanned anew with each take, so each must at least double what is known of it.
    if (size < parser.rest.length) continue;
    size = 0;
    yield parser.take(gathered.splice(0));
  }
  yield [...parser.take(gathered), ...parser.finish()];
}

/** Neighbouring points of one database and policy. */
interface Run {
  readonly place: string;
  readonly lines: Buffer[];
}

class Parser {
  private readonly series = new SeriesTable();
  /** The start of the next point. */
  rest: Buffer = Buffer.alloc(0);
  private count = 0;

  /** The points that are whole with these chunks. */
  take(chunks: readonly Buffer[]): Point[] {
    const points: Point[] = [];
    for (const { place, lines } of this.cut(Buffer.concat([this.rest, ...chunks]))) {
      const [database = '', retentionPolicy = ''] = place.split(/\r?\n/);
      const options = { database, retentionPolicy, precision: 'ns', now: Time.EPOCH } as const;
      const reader = new LineReader(Buffer.concat(lines), options, this.series);
      for (let left = lines.length; left > 0; left--) {
        const before = points.length;
        reader.read(1, (point) => points.push(point));
        if (points.length === before) throw this.fault(reader.errors[0]?.cause ?? 'its line is empty');
        this.count++;
      }
    }
    if (this.rest.length > MOST_POINT_BYTES) throw this.fault(`it is over ${MOST_POINT_BYTES} bytes`);
    return points;
  }

  finish(): Point[] {
    const isBlank = (): boolean => this.rest.toString().trim() === '';
    const points = isBlank() || this.rest.at(-1) === LINE_FEED ? [] : this.take([Buffer.of(LINE_FEED)]);
    if (!isBlank()) throw this.fault('the file ends in the middle of it');
    return points;
  }

  private cut(bytes: Buffer): Run[] {
    const runs: Run[] = [];
    let start = 0;
    for (;;) {
      const policyStart = bytes.indexOf(LINE_FEED, start) + 1;
      const lineStart = policyStart && bytes.indexOf(LINE_FEED, policyStart) + 1;
      const end = lineStart && pastLine(bytes, lineStart);
      if (!end) break;
      const place = bytes.toString('utf8', start, lineStart);
      if (runs.at(-1)?.place !== place) runs.push({ place, lines: [] });
      runs.at(-1)?.lines.push(bytes.subarray(lineStart, end));
      start = end;
    }
    this.rest = bytes.subarray(start);
    return runs;
  }

  private fault(cause: string): Error {
    return new Error(`cannot read point ${this.count + 1}: ${cause}`);
  }
}

/** The position after the line's feed, or 0 if that is yet to come. A line feed within a string does not count. */
function pastLine(bytes: Buffer, start: number): number {
  let isInFields = false;
  let isInString = false;
  for (let at = start; at < bytes.length; at++) {
    const byte = bytes[at];
    if (isInString) {
      if (byte === BACKSLASH) at++;
      else isInString = byte !== QUOTE;
    } else if (byte === LINE_FEED) return at + 1;
    else if (byte === SPACE) isInFields ||= bytes[at - 1] !== BACKSLASH;
    else if (byte === QUOTE) isInString = isInFields && bytes[at - 1] === EQUALS;
  }
  return 0;
}
