import { messageOf } from '../../../pipeline/errors.js';
import type { Dbrp } from '../../../pipeline/graph/graph.js';
import { LineReader } from '../../../pipeline/line-protocol/reader.js';
import { SeriesTable } from '../../../pipeline/line-protocol/series-table.js';
import { formatGoDuration, WEEK } from '../../../pipeline/model/duration.js';
import { multiplyInts } from '../../../pipeline/model/int.js';
import type { Point } from '../../../pipeline/model/point.js';
import { Time } from '../../../pipeline/model/time.js';
import {
  BadTest,
  type Moment,
  momentIn,
  type Path,
  type PointsSpec,
  type SeriesSpec,
  type TestCase,
} from './format.js';
import { expandValues } from './notation.js';

/** The time of a line that has none, until it is given one. */
export const NO_TIME = Time.ZERO;

/** A later time is clearer as a date. */
const LONGEST_OFFSET = 52 * WEEK;

/** Reads the times and points of one test. */
export class TestReader {
  private readonly table = new SeriesTable();
  private readonly origin: Time;

  constructor(
    private readonly test: Pick<TestCase, 'start' | 'precision'>,
    private readonly home: Dbrp,
  ) {
    this.origin = test.start ?? Time.EPOCH;
  }

  timeOf(moment: Moment): Time {
    return moment instanceof Time ? moment : this.origin.plus(moment);
  }

  /** As a test would write it. */
  show(time: Time): string {
    const offset = time.since(this.origin);
    return offset >= 0 && offset < LONGEST_OFFSET ? formatGoDuration(offset) : time.toString();
  }

  /** In the order in which they are written. */
  points(spec: PointsSpec, path: Path, needsTimes: boolean): Point[] {
    return spec.flatMap((item, index) =>
      typeof item === 'string'
        ? this.lines(item, [...path, index], needsTimes)
        : this.series(item, [...path, index]),
    );
  }

  private lines(text: string, path: Path, needsTimes: boolean): Point[] {
    return text.split('\n').flatMap((line, index) => {
      const [, start = '', last = ''] = /^(.*\S)\s+(\S+)\s*$/.exec(line) ?? [];
      const moment = /^-?\d+$/.test(last) ? undefined : momentIn(last);
      const point = this.line(moment === undefined ? line : start, path, index);
      if (!point) return [];
      if (moment !== undefined) return [point.withTime(this.timeOf(moment))];
      if (needsTimes && point.time.equals(NO_TIME))
        throw new BadTest(path, 'the line needs a time at its end, such as 10s', index);
      return [point];
    });
  }

  private series({ series, fields, every, from }: SeriesSpec, path: Path): Point[] {
    const columns = [...fields].map(([name, notation]) => {
      try {
        return { key: name.replace(/[, =]/g, '\\$&'), values: expandValues(notation) };
      } catch (error) {
        throw new BadTest([...path, 'fields', name], messageOf(error));
      }
    });
    const length = Math.max(...columns.map(({ values }) => values.length));
    return Array.from({ length }).flatMap((_, index) => {
      const pairs = columns.flatMap(({ key, values }) => (values[index] ? [`${key}=${values[index]}`] : []));
      const point = pairs.length > 0 && this.line(`${series} ${pairs.join(',')}`, path);
      return point ? [point.withTime(this.timeOf(from).plus(multiplyInts(every, index)))] : [];
    });
  }

  private line(text: string, path: Path, innerLine = 0): Point | undefined {
    const { db: database, rp: retentionPolicy } = this.home;
    const options = { database, retentionPolicy, precision: this.test.precision, now: NO_TIME };
    const reader = new LineReader(Buffer.from(text), options, this.table);
    let found: Point | undefined;
    reader.read(1, (point) => {
      found = point.retain();
    });
    const [error] = reader.errors;
    if (error) throw new BadTest(path, error.cause, innerLine);
    return found;
  }
}
