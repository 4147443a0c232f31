import type { ComponentChildren, JSX } from 'preact';

export interface Column<Row> {
  readonly heading: string;
  /** On a narrow screen `lead` heads the row, `wide` has a line to itself, and `extra` is left out. */
  readonly kind?: 'lead' | 'wide' | 'number' | 'extra' | 'number extra';
  cell(row: Row): ComponentChildren;
}

interface Props<Row> {
  label: string;
  columns: readonly Column<Row>[];
  rows: readonly Row[];
  /** Keeps the focus on its row when a live table changes. */
  rowKey?(row: Row): string | number;
}

/** On a narrow screen each row becomes a block of labelled cells. */
export function Table<Row>({ label, columns, rows, rowKey }: Props<Row>): JSX.Element {
  return (
    <table class="table stacks" aria-label={label}>
      <thead>
        <tr>
          {columns.map(({ heading, kind }) => (
            <th scope="col" class={kind}>
              {heading}
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row, index) => (
          <tr key={rowKey?.(row) ?? index}>
            {columns.map(({ heading, kind, cell }) => (
              <td class={kind} data-label={heading}>
                {cell(row)}
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
