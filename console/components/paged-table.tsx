import type { ComponentChildren, JSX } from 'preact';
import { formatCount } from '../format.js';
import { setParameters, useParameter } from '../state/address.js';
import { type Column, Table } from './table.js';

export const PAGE_SIZE = 50;

/** Asks for one row more than is shown, which tells whether there is a next page. */
export function usePage(parameter = 'offset'): { offset: number; limit: number } {
  const offset = Number.parseInt(useParameter(parameter), 10);
  return { offset: Math.max(offset || 0, 0), limit: PAGE_SIZE + 1 };
}

interface Props<Row> {
  /** The page that the server gave, or with `isWhole` all rows. */
  readonly rows: readonly Row[];
  readonly isWhole?: boolean;
  readonly total?: number;
  readonly parameter?: string;
  readonly columns: readonly Column<NoInfer<Row>>[];
  readonly keyOf?: (row: Row) => string;
  readonly empty: ComponentChildren;
}

export function PagedTable<Row>({
  rows,
  isWhole,
  total,
  parameter = 'offset',
  empty,
  ...table
}: Props<Row>): JSX.Element {
  const { offset } = usePage(parameter);
  const rest = isWhole ? rows.slice(offset) : rows;
  const shown = rest.slice(0, PAGE_SIZE);
  const hasNext = rest.length > PAGE_SIZE;
  const all = isWhole ? rows.length : total;
  const moveTo = (next: number): void => setParameters({ [parameter]: next > 0 ? String(next) : '' });
  if (shown.length === 0 && offset === 0) return <>{empty}</>;
  const range = `${formatCount(offset + 1)}–${formatCount(offset + shown.length)}${all ? ` of ${formatCount(all)}` : ''}`;
  return (
    <>
      <Table rows={shown} {...table} />
      {(offset > 0 || hasNext) && (
        <nav class="pager" aria-label="Pages">
          <span class="muted">{shown.length > 0 ? range : 'Past the end'}</span>
          <button
            type="button"
            disabled={offset === 0}
            onClick={() => moveTo(shown.length > 0 ? offset - PAGE_SIZE : 0)}
          >
            Previous
          </button>
          <button type="button" disabled={!hasNext} onClick={() => moveTo(offset + PAGE_SIZE)}>
            Next
          </button>
        </nav>
      )}
    </>
  );
}
