import { TuttiError } from '../../model/error.js'
import { skipBlank } from './call-scanner.js'

/** The snapshots of one file, by key. */
export type SnapshotData = Record<string, string>

const ESCAPE = /\\(?:u\{([\da-f]{1,5}|10[\da-f]{4})\}|u([\da-f]{4})|x([\da-f]{2})|([^]))/gi

const ESCAPED: Record<string, string> = {
  'n': '\n',
  'r': '\r',
  't': '\t',
  'b': '\b',
  'f': '\f',
  'v': '\v',
  '0': '\0',
  '\n': '',
}

function unescape(literal: string): string {
  return literal.replace(ESCAPE, (_, long, short, byte, other) => {
    if (other !== undefined) return ESCAPED[other] ?? other
    return String.fromCodePoint(Number.parseInt(long ?? short ?? byte, 16))
  })
}

/** Reads the assignments of a snapshot file. The file is JavaScript, but it is never run. */
class Reader {
  #index = 0

  constructor(
    private readonly text: string,
    private readonly path: string,
  ) {}

  entries(): SnapshotData {
    const data: SnapshotData = Object.create(null)
    while (this.#skipBlank() < this.text.length) {
      this.#take('exports', '[')
      const key = this.#string()
      this.#take(']', '=')
      data[key] = this.#string()
      if (this.text[this.#skipBlank()] === ';') this.#index++
    }
    return data
  }

  #skipBlank(): number {
    this.#index = skipBlank(this.text, this.#index)
    return this.#index
  }

  #take(...tokens: string[]): void {
    for (const token of tokens) {
      if (!this.text.startsWith(token, this.#skipBlank())) this.#refuse(`"${token}"`)
      this.#index += token.length
    }
  }

  #string(): string {
    const start = this.#skipBlank()
    const quote = this.text[start]
    if (quote !== '`' && quote !== '"' && quote !== "'") this.#refuse('a string')
    let end = start + 1
    while (end < this.text.length && this.text[end] !== quote) end += this.text[end] === '\\' ? 2 : 1
    if (end >= this.text.length) this.#refuse('this string to end')
    this.#index = end + 1
    return unescape(this.text.slice(start + 1, end))
  }

  #refuse(wanted: string): never {
    const line = this.text.slice(0, this.#index).split('\n').length
    const damage = `The snapshot file ${this.path} is damaged at line ${line}: expected ${wanted}.`
    throw new TuttiError('SNAPSHOT_FILE_DAMAGED', `${damage}\nRepair it, or write it anew with --update.`)
  }
}

export function normalizeNewlines(text: string): string {
  return text.replace(/\r\n?/g, '\n')
}

export function parseSnapshotFile(text: string, path: string): SnapshotData {
  return new Reader(normalizeNewlines(text), path).entries()
}

export function escapeTemplate(text: string): string {
  return text.replace(/[`\\]|\$\{/g, '\\$&')
}

/** The characters from `-` to DEL in the order that existing snapshot files sort them. */
const ORDER = './:;<=>?@[\\]^_`{|}~\x7F-0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz'

function rank(token: string | undefined): number {
  if (token === undefined) return 0
  const position = ORDER.indexOf(token[0])
  return position < 0 ? token.charCodeAt(0) : '-'.charCodeAt(0) + position
}

/** Sorts `item 9` before `item 10`. */
export function compareKeys(a: string, b: string): number {
  const [first, second] = [a, b].map(key => key.match(/[1-9]\d*|[^]/g) ?? [])
  for (let index = 0; index < Math.max(first.length, second.length); index++) {
    const [x, y] = [first[index], second[index]]
    const order = Number(x) > 0 && Number(y) > 0 ? Number(x) - Number(y) : rank(x) - rank(y)
    if (order) return order
  }
  return 0
}

export function printSnapshotFile(data: SnapshotData, header: string): string {
  const literal = (text: string): string => `\`${escapeTemplate(text).replaceAll('\r', '\\r')}\``
  const entries = Object.keys(data)
    .sort(compareKeys)
    .map(key => `exports[${literal(key)}] = ${literal(data[key])};`)
  return `${header}\n\n${entries.join('\n\n')}\n`
}

/** Gives new content the line endings and byte order mark of the file that it replaces. */
export function inStyleOf(previous: string | null, content: string): string {
  const mark = previous?.startsWith('\uFEFF') ? '\uFEFF' : ''
  return mark + (previous?.includes('\r\n') ? content.replaceAll('\n', '\r\n') : content)
}
