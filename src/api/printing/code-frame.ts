import { readFileSync, statSync } from 'node:fs'
import type { ParsedStack } from '../../model/error.js'
import type { Unsaved } from '../../model/unsaved.js'
import { colors } from '../../text/colors.js'
import { truncate, widthOf } from './layout.js'

const CONTEXT_LINES = 2
const LARGEST_SOURCE = 20_000_000

function readSource(file: string): string | undefined {
  try {
    const stats = statSync(file)
    return stats.isFile() && stats.size <= LARGEST_SOURCE ? readFileSync(file, 'utf8') : undefined
  } catch {
    // A frame may name a virtual module, or a file of another machine.
    return undefined
  }
}

/** The lines around a position, with a mark under it. Long lines scroll so that the mark stays in view. */
export function codeFrame({ file, line, column }: ParsedStack, columns: number, unsaved?: Unsaved): string[] {
  const source = unsaved?.[file] ?? readSource(file)
  const lines = source?.replace(/^\uFEFF/, '').split(/\r?\n/) ?? []
  if (line < 1 || line > lines.length) return []
  const { gray, red } = colors()
  const gutter = Math.max(3, String(line + CONTEXT_LINES).length) + 4
  const room = Math.max(20, columns - gutter - 2)
  const scroll = column >= room ? column - Math.floor(room / 2) : 0
  const visible = (text: string): string =>
    (scroll > 0 && text.length > scroll ? '…' : '') + text.slice(scroll, scroll + room + 1).replaceAll('\t', ' ')
  const output: string[] = []
  for (
    let number = Math.max(1, line - CONTEXT_LINES);
    number <= Math.min(lines.length, line + CONTEXT_LINES);
    number++
  ) {
    const text = lines[number - 1]
    output.push(`${gray(`${String(number).padStart(gutter)}|`)} ${truncate(visible(text), room)}`.trimEnd())
    if (number !== line) continue
    const markColumn = widthOf(visible(text.slice(0, Math.max(0, column - 1))))
    output.push(`${gray(`${' '.repeat(gutter)}|`)} ${' '.repeat(markColumn)}${red('^')}`)
  }
  return output
}
