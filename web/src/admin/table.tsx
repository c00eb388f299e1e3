import type { ComponentChildren } from "preact";
import { Button } from "../shared/controls";
import { locale } from "../shared/i18n";

export const formatNumber = (value: number, options?: Intl.NumberFormatOptions) =>
  value.toLocaleString(locale.value.tag, { maximumFractionDigits: 1, ...options });

interface TableProps<T> {
  rows: T[];
  keyOf(row: T): string;
  /** The first column names the row. */
  columns: [heading: string, cell: (row: T) => ComponentChildren][];
  actions?(row: T): ComponentChildren;
}

export function Table<T>({ rows, keyOf, columns, actions }: TableProps<T>) {
  return (
    <table class="records">
      <thead>
        <tr>
          {columns.map(([heading]) => (
            <th key={heading} scope="col">
              {heading}
            </th>
          ))}
          {actions && <td />}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            <th scope="row">{columns[0]?.[1](row)}</th>
            {columns.slice(1).map(([heading, cell]) => (
              <td key={heading} data-label={heading}>
                {cell(row)}
              </td>
            ))}
            {actions && (
              <td>
                <div class="actions">{actions(row)}</div>
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

/** A button in a row, which tells a screen reader which row. */
export function RowButton(props: { label: string; subject: string; onClick(): void }) {
  return (
    <Button aria-label={`${props.label}: ${props.subject}`} onClick={props.onClick}>
      {props.label}
    </Button>
  );
}
