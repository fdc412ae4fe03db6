// Bitflow's sample is one of our points, whose fields also have an order.
import { InternTable } from '../memo.js';
import { Fields } from '../model/fields.js';
import { Layout } from '../model/layout.js';
import { Point } from '../model/point.js';
import { Series } from '../model/series.js';
import type { Tags } from '../model/tags.js';
import type { Time } from '../model/time.js';

const headers = new InternTable<Header>(1000);

/** The names of a sample's metrics. Unlike a layout, it keeps their order, and may repeat one. */
export class Header {
  static readonly EMPTY = Header.of([]);

  readonly layout: Layout;
  /** For each slot of the layout, its column. Of a repeated name the last wins. */
  readonly columns: readonly number[];

  private constructor(
    readonly names: readonly string[],
    /** Headers are equal when their keys are. */
    readonly key: string,
  ) {
    this.layout = Layout.of(names.map((name) => [name, 'float']));
    const columnOf = new Map(names.map((name, column) => [name, column]));
    this.columns = this.layout.names.list.map((name) => columnOf.get(name) ?? -1);
  }

  static of(names: readonly string[]): Header {
    const key = JSON.stringify(names);
    return headers.intern(key, () => new Header([...names], key));
  }

  equals(other: Header | undefined): boolean {
    return this === other || this.key === other?.key;
  }

  /** -1 if absent. */
  columnOf(name: string): number {
    return this.columns[this.layout.slotOf(name)] ?? -1;
  }
}

/** One instance of a fork's branch. Each step in the branch has its own state for each lane. */
export class Lane {
  static readonly MAIN = new Lane(undefined, '');

  constructor(
    readonly parent: Lane | undefined,
    /** The name of the node with which the branch begins. */
    readonly entrance: string,
  ) {}
}

const NOT_STORED: undefined[] = [];

class Columns extends Fields {
  constructor(
    private readonly header: Header,
    private readonly row: readonly number[],
  ) {
    super(header.layout, NOT_STORED);
  }

  override at(slot: number): number {
    return this.row[this.header.columns[slot] as number] as number;
  }
}

export class Sample extends Point {
  constructor(
    series: Series,
    time: Time,
    readonly header: Header,
    readonly values: readonly number[],
    readonly lane: Lane = Lane.MAIN,
  ) {
    super(series, time, new Columns(header, values));
  }

  /** A missing tag reads as empty. */
  tag(key: string): string {
    return this.series.tags.get(key) ?? '';
  }

  withMetrics(header: Header, values: readonly number[]): Sample {
    return new Sample(this.series, this.time, header, values, this.lane);
  }

  override withSeries(series: Series): Sample {
    return new Sample(series, this.time, this.header, this.values, this.lane);
  }

  override withTime(time: Time): Sample {
    return new Sample(this.series, time, this.header, this.values, this.lane);
  }

  withTag(key: string, value: string): Sample {
    return this.withSeries(seriesOf(this.series.tags.with([[key, value]])));
  }

  inLane(lane: Lane): Sample {
    return lane === this.lane ? this : new Sample(this.series, this.time, this.header, this.values, lane);
  }
}

/** A sample has no measurement. */
export function seriesOf(tags: Tags): Series {
  return new Series({ name: '', tags });
}
