import { type CopyPlan, copyFields } from './field-edits.js';
import type { FieldPlace } from './field-place.js';
import type { Fields } from './fields.js';
import { Layout } from './layout.js';
import type { Point } from './point.js';
import { type Projection, type StoragePlan, TIME_CELLS } from './projection.js';
import type { NumberRange, Rows } from './rows.js';
import { Series } from './series.js';
import { type Storage, StoredRows } from './stored-rows.js';
import type { Time } from './time.js';
import { fromRow, onlyItemFrom, type Trailing, withRow } from './trailing.js';

/** Up to so many rows, handing out a copy costs less than moving to new lists from time to time. */
const MOST_ROWS_COPIED = 64;
const NO_SERIES = new Series({ name: '' });

/** A queue of points that keeps only the projected fields. */
export class PointBuffer implements Storage {
  size = 0;
  cells: number[] = [];
  packed: number[] | undefined;
  packedFrom = 0;
  series: Trailing<Series> = NO_SERIES;
  layouts: Trailing<Layout> = Layout.EMPTY;
  fields: Trailing<Fields | null> = null;
  /** The rows before this one are dropped. */
  private start = 0;
  private packedLength = 0;
  /** Rows that were handed out read the same cells, so no row may be overwritten. */
  private isLent = false;
  /** The rows from `withinFrom` up to `checkedUntil` were found to be in this range. A range is for one column. */
  private checkedRange: NumberRange | undefined = undefined;
  private checkedUntil = 0;
  private withinFrom = 0;

  constructor(readonly projection: Projection) {
    this.packed = projection.isAllInColumns ? undefined : [];
  }

  add({ series, time, fields }: Point): void {
    const { cells, projection } = this;
    const row = this.start + this.size++;
    const first = row * projection.width;
    cells[first] = time.seconds;
    cells[first + 1] = time.nanos;
    const plan = projection.planFor(fields.layout);
    let layout = this.fillColumns(fields, plan, first + TIME_CELLS) ? plan.inColumns : Layout.EMPTY;
    let isHeld = layout === plan.layout;
    if (this.packed) {
      cells[first + projection.width - 1] = this.packedFrom + this.packedLength;
      isHeld = plan.isPacked && this.pack(fields, plan, this.packed);
      if (isHeld) layout = plan.layout;
    }
    if (layout !== this.layouts) this.layouts = withRow(this.layouts, row, layout);
    if (series !== this.series) this.series = withRow(this.series, row, series);
    if (!isHeld || this.fields) this.fields = withRow(this.fields, row, isHeld ? null : keptOf(fields, plan));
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
    const dropped = this.droppedValues();
    const copy = {
      projection,
      cells: this.cells.slice(start * projection.width, (start + size) * projection.width),
      packed: this.packed?.slice(dropped, this.packedLength),
      packedFrom: this.packedFrom + dropped,
      series: fromRow(this.series, start),
      layouts: fromRow(this.layouts, start),
      fields: fromRow(this.fields, start),
    };
    return new StoredRows(copy, 0, size);
  }

  /** The same without a copy, for use before the buffer next changes. */
  rowsForNow(): Rows {
    return new PresentRows(this, this.start);
  }

  /** Whether every row's number in a column is in the range. Asked the same again, it looks only at the new rows. */
  isWithin(column: number, range: NumberRange): boolean {
    if (range !== this.checkedRange) {
      this.checkedRange = range;
      this.checkedUntil = 0;
      this.withinFrom = 0;
    }
    const { cells, start } = this;
    const { width } = this.projection;
    const end = start + this.size;
    for (let row = Math.max(start, this.checkedUntil); row < end; row++) {
      if (!range.has(cells[row * width + TIME_CELLS + column] as number)) this.withinFrom = row + 1;
    }
    this.checkedUntil = end;
    return this.withinFrom <= start;
  }

  /** Like `rows`, cut into lengths of at most `size`. */
  rowsInParts(size: number): Rows[] {
    const storage = this.lend();
    return Array.from({ length: Math.ceil(this.size / size) }, (_, index) => {
      const offset = index * size;
      return new StoredRows(storage, this.start + offset, Math.min(size, this.size - offset));
    });
  }

  private lend(): Storage {
    this.isLent = true;
    const { projection, cells, packed, packedFrom, series, layouts, fields } = this;
    return { projection, cells, packed, packedFrom, series, layouts, fields };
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

  /** False if a value is too large to be packed. */
  private pack(fields: Fields, { sources }: CopyPlan, packed: number[]): boolean {
    for (let index = 0; index < sources.length; index++) {
      const value = fields.at(sources[index] as number);
      if (typeof value !== 'number') return false;
      packed[this.packedLength + index] = value;
    }
    this.packedLength += sources.length;
    return true;
  }

  /** How many packed values are those of dropped rows. */
  private droppedValues(): number {
    if (!this.packed || this.size === 0) return this.packedLength;
    return Math.trunc((this.cells[(this.start + 1) * this.projection.width - 1] as number) - this.packedFrom);
  }

  private compact(): void {
    const { start, size } = this;
    const { width } = this.projection;
    const isRenewed = this.isLent || this.cells.length > 4 * MOST_ROWS_COPIED * width;
    if (this.packed) {
      const dropped = this.droppedValues();
      this.packedFrom += dropped;
      this.packedLength -= dropped;
      this.packed = atFront(this.packed, dropped, this.packedLength, isRenewed);
    }
    this.cells = atFront(this.cells, start * width, size * width, isRenewed);
    this.series = fromRow(this.series, start);
    this.layouts = fromRow(this.layouts, start);
    this.fields = size === 0 ? null : fromRow(this.fields, start);
    this.checkedUntil = Math.max(0, this.checkedUntil - start);
    this.withinFrom = Math.max(0, this.withinFrom - start);
    this.start = 0;
    this.isLent = false;
  }
}

class PresentRows extends StoredRows {
  constructor(
    private readonly buffer: PointBuffer,
    private readonly first: number,
  ) {
    super(buffer, first, buffer.size);
  }

  seriesIfWithin(field: FieldPlace, range: NumberRange): Series | undefined {
    const column = this.fullColumn(field);
    if (column < 0 || !this.buffer.isWithin(column, range)) return undefined;
    return onlyItemFrom(this.buffer.series, this.first);
  }
}

/** A list that begins with this part of `list`: a new one, or the same. */
function atFront(list: number[], first: number, length: number, isRenewed: boolean): number[] {
  if (isRenewed) return list.slice(first, first + length);
  for (let index = 0; index < length; index++) list[index] = list[first + index] as number;
  return list;
}

function keptOf(fields: Fields, plan: CopyPlan): Fields {
  return plan.layout === fields.layout ? fields.retain() : copyFields(fields, plan);
}
