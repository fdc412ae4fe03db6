import type { ComponentChildren, JSX } from 'preact';

export interface Column<Row> {
  readonly title: string;
  /** `main` takes the spare width, and `actions` has a title only for screen readers. */
  readonly kind?: 'main' | 'number' | 'narrow' | 'actions';
  readonly cell: (row: Row) => ComponentChildren;
}

interface Props<Row> {
  readonly rows: readonly Row[];
  readonly columns: readonly Column<NoInfer<Row>>[];
  /** Keeps a row's elements, and so the focus, while a live list changes. */
  readonly keyOf?: (row: Row) => string;
}

export function Table<Row>({ rows, columns, keyOf }: Props<Row>): JSX.Element {
  return (
    <div class="card table">
      <table>
        <thead>
          <tr>
            {columns.map(({ title, kind }) => (
              <th key={title} scope="col" data-kind={kind}>
                <span class={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index}>
              {columns.map(({ title, kind, cell }) => (
                <td key={title} data-kind={kind} data-title={title}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
