import { stripVTControlCharacters } from 'node:util'
import type { LabelColor } from '../../model/serialized-config.js'
import { namesOf } from '../../model/task-tree.js'
import type { Task } from '../../model/task.js'
import { colors } from '../../text/colors.js'

const WIDE = new RegExp(
  String.raw`[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF` +
    String.raw`\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}\p{Emoji_Presentation}]`,
  'u',
)
// oxlint-disable-next-line no-control-regex -- colour codes begin with the escape character
const COLOUR_OR_CHARACTER = /\x1B\[[\d;]*m|[^]/gu

function cellsOf(piece: string): number {
  if (piece.startsWith('\x1B') || /\p{Mark}/u.test(piece)) return 0
  return WIDE.test(piece) ? 2 : 1
}

/** How many columns a line takes. */
export function widthOf(line: string): number {
  return [...stripVTControlCharacters(line)].reduce((sum, character) => sum + cellsOf(character), 0)
}

/** Cuts a line to a number of columns. Its colour codes stay, so that each colour still ends. */
export function truncate(line: string, columns: number): string {
  if (line.length * 2 <= columns || widthOf(line) <= columns) return line
  let left = columns - 1
  const kept = line.replace(COLOUR_OR_CHARACTER, piece => {
    left -= cellsOf(piece)
    return left >= 0 || piece.startsWith('\x1B') ? piece : ''
  })
  return `${kept}…`
}

/** A word on a coloured background. */
export function badge(text: string, color: LabelColor): string {
  const palette = colors()
  const background = `bg${color[0].toUpperCase()}${color.slice(1)}` as `bg${Capitalize<LabelColor>}`
  return palette[background](palette[color === 'black' ? 'white' : 'black'](` ${text} `))
}

/** A red line across the window, with a label in its middle, or with `right` columns after it. */
export function rule(columns: number, label = '', right?: number): string {
  const { red } = colors()
  const free = Math.max(0, columns - widthOf(label))
  const after = Math.min(free, right ?? Math.ceil(free / 2))
  return red('⎯'.repeat(free - after)) + label + red('⎯'.repeat(after))
}

export function heading(columns: number, title: string): string {
  return `\n${rule(columns, colors().bold(badge(title, 'red')))}\n`
}

const PROJECT_COLORS: LabelColor[] = ['yellow', 'cyan', 'green', 'magenta']

/** The project's name and a space, or nothing for a project without one. */
export function projectLabel(project: { name: string; color?: LabelColor | undefined } | undefined): string {
  if (!project?.name) return ''
  if (!colors().isColorSupported) return `|${project.name}| `
  const sum = [...project.name].reduce((total, character) => total + character.charCodeAt(0), 0)
  return `${badge(project.name, project.color ?? PROJECT_COLORS[sum % PROJECT_COLORS.length])} `
}

export { formatTime, plural } from '../../text/amounts.js'
export { namesOf }

export function fullNameOf(task: Task, separator = ' > '): string {
  return [task.file.name, ...namesOf(task)].join(separator)
}

/** A row of the summary, with its title aligned to the right. */
export function summaryRow(title: string, value: string): string {
  return `${colors().dim(`${title.padStart(11)} `)} ${value}`
}
