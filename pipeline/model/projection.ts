import { memoizeRepeating } from '../memo.js';
import { type CopyPlan, planCopy } from './field-edits.js';
import type { FieldSet } from './field-set.js';
import { isNumeric, Layout } from './layout.js';

/** A row's cells begin with its time's seconds and nanoseconds. */
export const TIME_CELLS = 2;
/** With more fields than this, most columns would be empty for most points. */
const MOST_COLUMNS = 16;

export interface StoragePlan extends CopyPlan {
  /** The fields that go into columns. */
  readonly inColumns: Layout;
  /** For each column, the slot to read, or -1. */
  readonly columnSources: readonly number[];
  /** Whether the kept fields are all numbers, and go into the list of packed values. */
  readonly isPacked: boolean;
}

/** Which fields the buffers of one node keep, and how. */
export class Projection {
  readonly columnNames: readonly string[];
  /**
   * Otherwise only the fields that are read as columns are in columns, and a row's last cell says where all its
   * values are packed.
   */
  readonly isAllInColumns: boolean;
  /** The cells of one row. */
  readonly width: number;
  readonly planFor = memoizeRepeating((from: Layout) => this.plan(from));

  constructor(
    private readonly kept: FieldSet,
    readAsColumns: readonly string[],
  ) {
    this.isAllInColumns = kept !== 'all' && kept.size <= MOST_COLUMNS;
    this.columnNames = this.isAllInColumns ? [...kept] : readAsColumns;
    this.width = TIME_CELLS + this.columnNames.length + (this.isAllInColumns ? 0 : 1);
  }

  private plan(from: Layout): StoragePlan {
    const { kept, columnNames } = this;
    const layout = kept === 'all' ? from : Layout.of(from.entries().filter(([name]) => kept.has(name)));
    const inColumns = Layout.of(
      layout.entries().filter(([name, type]) => isNumeric(type) && columnNames.includes(name)),
    );
    const columnSources = columnNames.map((name) => (inColumns.names.has(name) ? from.slotOf(name) : -1));
    const isPacked = !this.isAllInColumns && layout.types.every(isNumeric);
    return { inColumns, columnSources, isPacked, ...planCopy(from, layout) };
  }
}
