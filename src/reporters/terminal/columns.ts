import { widthOf } from '../../api/printing/layout.js'

/** The lines of a table. Cells stand to the right, except in the columns that `leftAligned` lists. */
export function alignColumns(rows: string[][], leftAligned: number[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map(row => widthOf(row[column]))))
  const align = (cell: string, column: number): string => {
    const gap = ' '.repeat(widths[column] - widthOf(cell))
    return leftAligned.includes(column) ? cell + gap : gap + cell
  }
  return rows.map(row => row.map(align).join('  ').trimEnd())
}
