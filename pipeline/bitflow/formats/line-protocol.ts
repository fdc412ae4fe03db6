// Line protocol as a Bitflow format. A sample has no measurement, so a tag stands for it.
import type { Buffer } from 'node:buffer';
import type { Clock } from '../../clock.js';
import { LINE_FEED } from '../../line-protocol/bytes.js';
import { LineReader } from '../../line-protocol/reader.js';
import { SeriesTable } from '../../line-protocol/series-table.js';
import { formatLine } from '../../line-protocol/writer.js';
import { memoize } from '../../memo.js';
import type { Layout } from '../../model/layout.js';
import type { Point } from '../../model/point.js';
import { Series } from '../../model/series.js';
import { Header, Sample, seriesOf } from '../sample.js';
import type { Decoder, Writer } from './format.js';
import { WholeLines } from './whole-lines.js';

const MEASUREMENT_TAG = '_measurement';
const USUAL_MEASUREMENT = 'bitflow';
const KNOWN_SERIES = 20_000;

/** Gives a sample's line, or undefined if it has no value that line protocol can carry. */
export function lineMaker(measurement = USUAL_MEASUREMENT): (sample: Sample) => string | undefined {
  const named = memoize(
    ({ tags }: Series) =>
      new Series({ name: tags.get(MEASUREMENT_TAG) || measurement, tags: tags.without([MEASUREMENT_TAG]) }),
  );
  return (sample) =>
    sample.values.some(Number.isFinite) ? formatLine(sample.withSeries(named(sample.series))) : undefined;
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
  private linesBefore = 0;
  private lineCount = 0;

  /** The clock gives the time of lines that have none. */
  constructor(private readonly clock: Clock) {}

  push(chunk: Buffer): void {
    const lines = this.lines.push(chunk, this.lineCount + 1);
    if (lines) this.open(lines);
  }

  end(): void {
    this.open(this.lines.rest());
  }

  next(): Sample | undefined {
    const { reader } = this;
    const points: Point[] = [];
    while (reader && !reader.isDone && points.length === 0) {
      reader.read(1, (point) => points.push(point));
      const [bad] = reader.errors;
      if (bad) throw new Error(`line ${this.linesBefore + bad.line}: ${bad.cause}`);
    }
    return points[0] && sampleOf(points[0]);
  }

  private open(lines: Buffer): void {
    const options = { database: '', retentionPolicy: '', precision: 'ns', now: this.clock.now() } as const;
    this.reader = new LineReader(lines, options, this.table);
    this.linesBefore = this.lineCount;
    for (let at = lines.indexOf(LINE_FEED); at >= 0; at = lines.indexOf(LINE_FEED, at + 1)) this.lineCount++;
  }
}
