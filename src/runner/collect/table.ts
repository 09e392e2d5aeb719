import { displayValue, formatWith, inspect } from '../../text/format.js'
import { cutText, printOnOneLine } from '../../text/one-line.js'
import { currentRun } from '../state.js'

const PLACEHOLDER = /%[sdjifoOc%#$]|\$([$\w.]+)/g
const UNICODE_PLACEHOLDER = /%[sdjifoOc%#$]|\$([$\p{ID_Continue}.]+)/gu

/** The rows of `each` and `for`. A template's first line names its columns. */
export function rowsOf(table: readonly unknown[], cells: unknown[]): readonly unknown[] {
  if (typeof table?.forEach !== 'function')
    throw new TypeError(
      `"each" and "for" take an array of rows or a template, received "${table === null ? 'null' : typeof table}"`,
    )
  if (!Array.isArray(table)) return Array.from(table as Iterable<unknown>)
  if (cells.length === 0) return table
  const [heading] = table.join('').trim().split('\n')
  const columns = heading.split('|').map(name => name.replaceAll(/\s/g, ''))
  return Array.from({ length: Math.floor(cells.length / columns.length) }, (_, row) =>
    Object.fromEntries(columns.map((name, column) => [name, cells[row * columns.length + column]])),
  )
}

function describeProperty(path: string, values: unknown[]): string | undefined {
  const [first] = values
  const isRecord = typeof first === 'object' && first !== null && !Array.isArray(first)
  const isPosition = /^\d+$/.test(path)
  if (!isRecord && !isPosition) return undefined
  const property = isRecord
    ? path.split('.').reduce<unknown>((owner, key) => (owner as Record<string, unknown> | undefined)?.[key], first)
    : undefined
  const value = property === undefined && isPosition ? values[Number(path)] : property
  const { dialect, chaiConfig, taskTitleValueFormatTruncate: limit } = currentRun().runner.config
  if (dialect.titleValueStyle === 'chai') return displayValue(value, { truncate: chaiConfig?.truncateThreshold })
  return typeof value === 'string' ? cutText(value, limit) : printOnOneLine(value, limit)
}

/** Fills in `%s` and its kin, `%#`, `%$`, `$name` and `$0`. What a value brings in is never filled in again. */
export function formatTitle(template: string, row: unknown, index: number): string {
  const values = Array.isArray(row) ? row : [row]
  const { dialect, taskTitleValueFormatTruncate: limit } = currentRun().runner.config
  const show = dialect.titleValueStyle === 'chai' ? inspect : (value: unknown) => printOnOneLine(value, limit)
  const pattern = dialect.readsUnicodePlaceholders ? UNICODE_PLACEHOLDER : PLACEHOLDER
  let used = 0
  return template.replace(pattern, (placeholder, path: string | undefined) => {
    if (path) return describeProperty(path, values) ?? placeholder
    if (placeholder === '%#') return String(index)
    if (placeholder === '%$') return String(index + 1)
    // As in Vitest, `%%` takes a value too and prints it after the sign. Titles are the keys of stored snapshots, so
    // they must agree.
    return formatWith(show, placeholder, [values[used++]])
  })
}
