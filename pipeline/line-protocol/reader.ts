import type { Buffer } from 'node:buffer';
import { seeSetting } from '../limits.js';
import { Fields } from '../model/fields.js';
import { Point } from '../model/point.js';
import type { Time } from '../model/time.js';
import { toUtf8 } from '../text/encoding.js';
import { BadLine, savingHint } from './bad-line.js';
import { Body } from './body.js';
import { CARRIAGE_RETURN, EQUALS, HASH, LINE_FEED, QUOTE } from './bytes.js';
import { FieldShape } from './field-shape.js';
import type { Precision } from './precision.js';
import type { Destination, KnownSeries, SeriesTable } from './series-table.js';
import { TimestampReader } from './timestamps.js';
import { ValueIndex } from './value-index.js';
import { endOfString, endsValue, NO_MATCH } from './value-syntax.js';

const REPORTED_LINES = 10;
/** How much of a bad line is searched for the cause. */
const HINTED_BYTES = 4096;
const SHAPES_PER_MEASUREMENT = 16;
/** It stays a small integer, which compares fastest. */
const LONGEST_BODY = 2 ** 30 - 1;
const VALUES_PER_INDEX = 8192;
/** As in `a=1,`. */
const SHORTEST_FIELD = 4;

const TOO_LONG = new BadLine('it is too long');

export interface WriteOptions {
  readonly database: string;
  readonly retentionPolicy: string;
  /** With `auto`, the size of each timestamp tells its unit. */
  readonly precision: Precision | 'auto';
  /** For lines without a timestamp. */
  readonly now: Time;
}

export interface LineError {
  readonly line: number;
  readonly cause: string;
}

/** Turns one body of line protocol into points, some lines at a time. A bad line costs only itself. */
export class LineReader {
  pointCount = 0;
  badLineCount = 0;
  /** The first few bad lines. */
  readonly errors: LineError[] = [];

  private readonly body: Body;
  private readonly destination: Destination;
  private readonly timestamps: TimestampReader;
  private values: ValueIndex;
  private position = 0;
  private previous: KnownSeries | undefined = undefined;

  constructor(
    bytes: Buffer,
    options: WriteOptions,
    private readonly table: SeriesTable,
    /** In bytes. None for lines that have passed the limit before, as those of a recording have. */
    private readonly longestLine = LONGEST_BODY,
  ) {
    this.body = new Body(toUtf8(bytes));
    this.destination = table.destination(options.database, options.retentionPolicy);
    this.timestamps = new TimestampReader(this.body, options.precision, options.now);
    this.values = new ValueIndex(this.body, 0);
    table.forgetIdle(options.now);
  }

  get isDone(): boolean {
    return this.position >= this.body.length;
  }

  /** Reads on for at most `lines` lines. */
  read(lines: number, receive: (point: Point) => void): void {
    for (let line = 0; line < lines && !this.isDone; line++) {
      const point = this.nextLine();
      if (point) receive(point);
    }
  }

  /** Telegraf looks for "partial write" and "unable to parse" to know that it need not send the body again. */
  describeBadLines(): string {
    const { errors, badLineCount, pointCount } = this;
    const lines = errors.map(({ line, cause }) => `unable to parse line ${line}: ${cause}`);
    if (badLineCount > errors.length) lines.push(`and ${badLineCount - errors.length} more bad lines`);
    if (pointCount === 0) return lines.join('\n');
    return `partial write (points accepted: ${pointCount}, lines refused: ${badLineCount}): ${lines.join('\n')}`;
  }

  private nextLine(): Point | undefined {
    const { body } = this;
    const start = body.skipBlanks(this.position);
    try {
      if (body.at(start) === LINE_FEED || body.at(start) === HASH) return this.skipLine(start);
      return this.readPoint(start);
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      this.position = this.endOfBadLine(start) + 1;
      if (++this.badLineCount <= REPORTED_LINES) this.report(start, error);
      return undefined;
    }
  }

  /** In a file whose lines end in carriage returns, a comment would swallow every point after it. */
  private skipLine(start: number): undefined {
    const { body } = this;
    const end = body.bytes.indexOf(LINE_FEED, start);
    const inner = end > start ? body.bytes.subarray(start, end).indexOf(CARRIAGE_RETURN) : -1;
    if (inner >= 0 && body.skipBlanks(start + inner) < end) throw new BadLine('a comment runs on');
    this.position = end + 1;
  }

  private report(start: number, { cause }: BadLine): void {
    const length = this.position - 1 - start;
    const hint = savingHint(this.body.text(start, start + Math.min(length, HINTED_BYTES)));
    const tooLong = `it has ${length} bytes, and the limit is ${this.longestLine}${seeSetting('lineLength')}`;
    this.errors.push({ line: this.lineOf(start), cause: length > this.longestLine ? tooLong : cause + hint });
  }

  private readPoint(start: number): Point {
    const known = this.table.find(this.body, start, this.destination, this.previous);
    this.previous = known;
    const fieldsStart = this.body.skipBlanks(start + known.length);
    let fieldsEnd = known.shape ? this.match(known.shape, fieldsStart) : NO_MATCH;
    if (fieldsEnd === NO_MATCH) fieldsEnd = this.matchAnotherShape(known, fieldsStart, start);
    const time = this.timestamps.read(fieldsEnd);
    const { lineEnd } = this.timestamps;
    if (lineEnd - start > this.longestLine) throw TOO_LONG;
    this.position = lineEnd + 1;
    this.pointCount++;

    const { layout } = known.shape as FieldShape;
    const fields = new Fields(layout, layout.newValues(), this.values, this.values.used);
    this.values.used += layout.size;
    return new Point(known.series, time, fields);
  }

  private match(shape: FieldShape, start: number): number {
    const { size } = shape.layout;
    if (this.values.used + size > this.values.starts.length) {
      const atMostLeft = Math.ceil((this.body.length - start) / SHORTEST_FIELD);
      this.values = new ValueIndex(this.body, Math.max(size, Math.min(atMostLeft, VALUES_PER_INDEX)));
    }
    return shape.match(this.body, start, this.values.starts, this.values.used);
  }

  private matchAnotherShape(known: KnownSeries, start: number, lineStart: number): number {
    const { shapes } = known.measurement;
    for (const shape of shapes) {
      const end = shape === known.shape ? NO_MATCH : this.match(shape, start);
      if (end === NO_MATCH) continue;
      known.shape = shape;
      return end;
    }
    const limit = lineStart + this.longestLine;
    if (this.body.bytes.indexOf(LINE_FEED, start) > limit) throw TOO_LONG;
    known.shape = FieldShape.learn(this.body, start, limit);
    if (!known.shape) throw TOO_LONG;
    if (shapes.unshift(known.shape) > SHAPES_PER_MEASUREMENT) shapes.pop();
    return this.match(known.shape, start);
  }

  /** Steps over well-formed strings, so that the text inside one is never taken for lines. */
  private endOfBadLine(start: number): number {
    const { body } = this;
    const lineFeed = body.bytes.indexOf(LINE_FEED, start);
    if (!body.bytes.subarray(start, lineFeed).includes(QUOTE)) return lineFeed;
    let position = start;
    while (body.at(position) !== LINE_FEED) {
      const end = body.at(position) === EQUALS ? endOfString(body, position + 1) : NO_MATCH;
      position = end !== NO_MATCH && endsValue(body.at(end)) ? end : position + 1;
    }
    return position;
  }

  private lineOf(position: number): number {
    const { bytes } = this.body;
    let line = 1;
    for (let at = bytes.indexOf(LINE_FEED); at < position; at = bytes.indexOf(LINE_FEED, at + 1)) line++;
    return line;
  }
}
