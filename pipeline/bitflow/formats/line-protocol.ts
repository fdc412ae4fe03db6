// Line protocol as a Bitflow format. A sample has no measurement, so a tag stands for it.
import { Buffer } from 'node:buffer';
import type { Clock } from '../../clock.js';
import { Body } from '../../line-protocol/body.js';
import { EQUALS, LINE_FEED, QUOTE } from '../../line-protocol/bytes.js';
import { LineReader } from '../../line-protocol/reader.js';
import { SeriesTable } from '../../line-protocol/series-table.js';
import { endOfString, NO_MATCH } from '../../line-protocol/value-syntax.js';
import { formatLine } from '../../line-protocol/writer.js';
import { memoize } from '../../memo.js';
import { MAX_INT64 } from '../../model/int.js';
import type { Layout } from '../../model/layout.js';
import type { Point } from '../../model/point.js';
import { Series } from '../../model/series.js';
import { Time } from '../../model/time.js';
import { Header, Sample, seriesOf } from '../sample.js';
import { type Decoder, LONGEST_RECORD, type Writer } from './format.js';
import { WholeLines } from './whole-lines.js';

const MEASUREMENT_TAG = '_measurement';
const USUAL_MEASUREMENT = 'bitflow';
const KNOWN_SERIES = 20_000;
const EARLIEST = Time.fromNanos(1n - MAX_INT64);
const LATEST = Time.fromNanos(MAX_INT64 - 1n);

/** Gives a sample's line, or undefined if it has no value that line protocol can carry. */
export function lineMaker(measurement = USUAL_MEASUREMENT): (sample: Sample) => string | undefined {
  const named = memoize(
    ({ tags }: Series) =>
      new Series({ name: tags.get(MEASUREMENT_TAG) || measurement, tags: tags.without([MEASUREMENT_TAG]) }),
  );
  return (sample) => {
    const { time, values, series } = sample;
    if (time.isAfter(LATEST) || EARLIEST.isAfter(time)) {
      throw new Error(`line protocol cannot hold the time ${time}, only those from 1677 to 2262`);
    }
    return values.some(Number.isFinite) ? formatLine(sample.withSeries(named(series))) : undefined;
  };
}

const lineOf = lineMaker();

export const lineWriter: Writer = {
  sample(sample, output) {
    const line = lineOf(sample);
    if (line) output.text(`${line}\n`);
  },
};

const tagged = memoize(({ name, tags }: Series) =>
  seriesOf(name === USUAL_MEASUREMENT ? tags : tags.with([[MEASUREMENT_TAG, name]])),
);

/** Strings are left out, and a boolean is 0 or 1. */
const metricsOf = memoize((layout: Layout) => {
  const names = layout.names.list.filter((name) => layout.typeOf(name) !== 'string');
  return { header: Header.of(names), slots: names.map((name) => layout.slotOf(name)) };
});

function sampleOf({ series, time, fields }: Point): Sample {
  const { header, slots } = metricsOf(fields.layout);
  const values = slots.map((slot) => Number(fields.at(slot)));
  return new Sample(tagged(series), time, header, values);
}

export class LineDecoder implements Decoder {
  private readonly lines = new WholeLines();
  private readonly table = new SeriesTable(KNOWN_SERIES);
  private reader: LineReader | undefined;
  private bytes: Buffer = Buffer.alloc(0);
  /** A line that has so far ended inside a string. */
  private unfinished: Buffer | undefined;
  private hasEnded = false;
  private linesBefore = 0;
  private lineCount = 0;

  /** The clock gives the time of lines that have none. */
  constructor(private readonly clock: Clock) {}

  push(chunk: Buffer): void {
    const lines = this.lines.push(chunk, this.lineCount + 1);
    if (lines) this.open(lines);
  }

  end(): void {
    this.hasEnded = true;
    this.open(this.lines.rest());
  }

  next(): Sample | undefined {
    const { reader } = this;
    const points: Point[] = [];
    while (reader && !reader.isDone && points.length === 0) {
      reader.read(1, (point) => points.push(point));
      const [bad] = reader.errors;
      if (bad && this.holdBack(bad.line)) return undefined;
      if (bad) throw new Error(`line ${this.linesBefore + bad.line}: ${bad.cause}`);
    }
    return points[0] && sampleOf(points[0]);
  }

  /** Keeps a bad line for the next chunk, if that may close its string. */
  private holdBack(line: number): boolean {
    let start = 0;
    for (let passed = 1; passed < line; passed++) start = this.bytes.indexOf(LINE_FEED, start) + 1;
    const rest = this.bytes.subarray(start);
    if (this.hasEnded || rest.length > LONGEST_RECORD || !endsInString(new Body(rest))) return false;
    this.unfinished = rest;
    this.reader = undefined;
    this.lineCount = this.linesBefore + line - 1;
    return true;
  }

  private open(fresh: Buffer): void {
    const lines = this.unfinished ? Buffer.concat([this.unfinished, fresh]) : fresh;
    this.unfinished = undefined;
    this.bytes = lines;
    const options = { database: '', retentionPolicy: '', precision: 'ns', now: this.clock.now() } as const;
    this.reader = new LineReader(lines, options, this.table);
    this.linesBefore = this.lineCount;
    for (let at = lines.indexOf(LINE_FEED); at >= 0; at = lines.indexOf(LINE_FEED, at + 1)) this.lineCount++;
  }
}

function endsInString(body: Body): boolean {
  for (let at = 0; at < body.length && body.at(at) !== LINE_FEED; ) {
    at = body.at(at) === EQUALS && body.at(at + 1) === QUOTE ? endOfString(body, at + 1) : at + 1;
    if (at === NO_MATCH) return true;
  }
  return false;
}
