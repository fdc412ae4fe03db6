import { memoizeRepeating } from '../memo.js';
import { type CopyPlan, copyFields, planCopy } from './field-edits.js';
import type { FieldSet } from './field-set.js';
import type { Fields } from './fields.js';
import { isNumeric, Layout } from './layout.js';
import type { Point } from './point.js';
import type { Rows } from './rows.js';
import { Series } from './series.js';
import { type Storage, StoredRows, TIME_CELLS } from './stored-rows.js';
import type { Time } from './time.js';
import { fromRow, type Trailing, withRow } from './trailing.js';

/** With more fields than this, most columns would be empty for most points. */
const MOST_COLUMNS = 16;

interface StoragePlan extends CopyPlan {
  /** The fields that go into columns. */
  readonly inColumns: Layout;
  /** For each column, the slot to read, or -1. */
  readonly columnSources: readonly number[];
}

/** Which fields the buffers of one node keep, and how. */
export class Projection {
  readonly columnNames: readonly string[];
  /** Otherwise the fields themselves are kept, and only those that are read as columns are in columns too. */
  readonly isAllInColumns: boolean;
  /** The cells of one row. */
  readonly width: number;
  readonly planFor: (layout: Layout) => StoragePlan;

  constructor(kept: FieldSet, readAsColumns: readonly string[]) {
    this.isAllInColumns = kept !== 'all' && kept.size <= MOST_COLUMNS;
    this.columnNames = this.isAllInColumns ? [...kept] : readAsColumns;
    this.width = TIME_CELLS + this.columnNames.length;
    this.planFor = memoizeRepeating((from: Layout) => {
      const layout = kept === 'all' ? from : Layout.of(from.entries().filter(([name]) => kept.has(name)));
      const inColumns = Layout.of(
        layout.entries().filter(([name, type]) => isNumeric(type) && this.columnNames.includes(name)),
      );
      const columnSources = this.columnNames.map((name) =>
        inColumns.names.has(name) ? from.slotOf(name) : -1,
      );
      return { ...planCopy(from, layout), inColumns, columnSources };
    });
  }
}

/** Up to so many rows, handing out a copy costs less than moving to new lists from time to time. */
const MOST_ROWS_COPIED = 64;
const NO_SERIES = new Series({ name: '' });

/** A queue of points that keeps only the projected fields. */
export class PointBuffer {
  size = 0;
  private cells: number[] = [];
  private series: Trailing<Series> = NO_SERIES;
  private layouts: Trailing<Layout> = Layout.EMPTY;
  private fields: Trailing<Fields | null> = null;
  /** The rows before this one are dropped. */
  private start = 0;
  /** Rows that were handed out read the same cells, so no row may be overwritten. */
  private isLent = false;

  constructor(private readonly projection: Projection) {}

  add({ series, time, fields }: Point): void {
    const row = this.start + this.size++;
    const first = row * this.projection.width;
    this.cells[first] = time.seconds;
    this.cells[first + 1] = time.nanos;
    const plan = this.projection.planFor(fields.layout);
    const layout = this.fillColumns(fields, plan, first + TIME_CELLS) ? plan.inColumns : Layout.EMPTY;
    this.layouts = withRow(this.layouts, row, layout);
    this.fields = withRow(this.fields, row, layout === plan.layout ? null : keptOf(fields, plan));
    this.series = withRow(this.series, row, series);
  }

  /** Drops rows from the front for as long as they are older. */
  dropBefore({ seconds, nanos }: Time): void {
    while (this.size > 0) {
      const first = this.start * this.projection.width;
      const oldest = this.cells[first] as number;
      if (oldest > seconds || (oldest === seconds && (this.cells[first + 1] as number) >= nanos)) return;
      this.dropOldest();
    }
  }

  dropOldest(): void {
    this.start++;
    this.size--;
    if (this.start >= this.size) this.compact();
  }

  /** The present content. Later changes to the buffer do not show in it. */
  rows(): Rows {
    if (this.size > MOST_ROWS_COPIED) return new StoredRows(this.lend(), this.start, this.size);
    const { start, size, projection } = this;
    const copy = {
      columnNames: projection.columnNames,
      cells: this.cells.slice(start * projection.width, (start + size) * projection.width),
      series: fromRow(this.series, start),
      layouts: fromRow(this.layouts, start),
      fields: fromRow(this.fields, start),
    };
    return new StoredRows(copy, 0, size);
  }

  /** The same, cut into lengths of at most `size`. */
  rowsInParts(size: number): Rows[] {
    const storage = this.lend();
    return Array.from({ length: Math.ceil(this.size / size) }, (_, index) => {
      const offset = index * size;
      return new StoredRows(storage, this.start + offset, Math.min(size, this.size - offset));
    });
  }

  private lend(): Storage {
    this.isLent = true;
    const { cells, series, layouts, fields } = this;
    return { columnNames: this.projection.columnNames, cells, series, layouts, fields };
  }

  /** False if a value is too large for a cell. */
  private fillColumns(fields: Fields, { columnSources }: StoragePlan, first: number): boolean {
    let fits = true;
    for (let index = 0; index < columnSources.length; index++) {
      const slot = columnSources[index] as number;
      const value = slot < 0 ? 0 : fields.at(slot);
      if (typeof value !== 'number') fits = false;
      this.cells[first + index] = typeof value === 'number' ? value : 0;
    }
    return fits;
  }

  private compact(): void {
    const { cells, start, size } = this;
    const first = start * this.projection.width;
    const length = size * this.projection.width;
    const isOversized = cells.length > 4 * MOST_ROWS_COPIED * this.projection.width;
    if (this.isLent || isOversized) this.cells = cells.slice(first, first + length);
    else for (let index = 0; index < length; index++) cells[index] = cells[first + index] as number;
    this.series = fromRow(this.series, start);
    this.layouts = fromRow(this.layouts, start);
    this.fields = size === 0 ? null : fromRow(this.fields, start);
    this.start = 0;
    this.isLent = false;
  }
}

function keptOf(fields: Fields, plan: CopyPlan): Fields {
  return plan.layout === fields.layout ? fields.retain() : copyFields(fields, plan);
}
