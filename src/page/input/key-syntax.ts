import { TuttiError } from '../../model/error.js'

/**
 * One entry of Testing Library's keyboard syntax, such as `a`, `{Enter}`, `[KeyQ]`, `{Shift>}`, `{a>3/}` or `{/Shift}`.
 */
export type Keystroke = { kind: 'press'; key: string; repeat: number; hold: boolean } | { kind: 'release'; key: string }

const KNOWN_KEYS = [
  'Shift',
  'Control',
  'Alt',
  'AltGraph',
  'Meta',
  'ControlOrMeta',
  'CapsLock',
  'Enter',
  'Tab',
  'Escape',
  'Backspace',
  'Delete',
  'Insert',
  'Space',
  'Home',
  'End',
  'PageUp',
  'PageDown',
  'ArrowLeft',
  'ArrowRight',
  'ArrowUp',
  'ArrowDown',
  'ContextMenu',
]
const SPELLINGS = new Map([
  ...KNOWN_KEYS.map(key => [key.toLowerCase(), key] as const),
  ...Object.entries({ 'ctrl': 'Control', 'esc': 'Escape', 'del': 'Delete', '\n': 'Enter', '\r': 'Enter', '\t': 'Tab' }),
])

const ENTRY = /\{\{|\[\[|\{(\/?)(\\.|\w+|[^\w])(?:>(\d*))?(\/?)\}|\[(\/?)(\w+)(?:>(\d*))?(\/?)\]|[^{[]/suy

function keyOf(written: string): string {
  return SPELLINGS.get(written.toLowerCase()) ?? written.replace(/^\\(?=.)/s, '')
}

export function parseKeys(text: string): Keystroke[] {
  const strokes: Keystroke[] = []
  for (let at = 0; at < text.length; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at
    const match = ENTRY.exec(text)
    if (!match) {
      throw new TuttiError(
        'TUTTI_INVALID_KEYS',
        `Cannot read the keys "${text}" from position ${at}. ` +
          `Close the bracket after a key's name, or write it twice to type it.`,
      )
    }
    const [release, name, count, end] = match[2] === undefined ? match.slice(5) : match.slice(1)
    if (name === undefined) strokes.push({ kind: 'press', key: keyOf([...match[0]][0]), repeat: 1, hold: false })
    else if (release) strokes.push({ kind: 'release', key: keyOf(name) })
    else
      strokes.push({ kind: 'press', key: keyOf(name), repeat: Number(count) || 1, hold: count !== undefined && !end })
  }
  return strokes
}
