import type { Key } from 'node:readline'
import type { Writable } from 'node:stream'
import { truncate, widthOf } from '../api/printing/layout.js'
import { colors } from '../text/colors.js'

/** A line to ask for, and what it would select. */
export interface Question {
  message: string
  initial?: string
  /** What the text typed so far matches. */
  suggest: (text: string) => Promise<string[]> | string[]
  /** Turns a suggestion that was picked with the arrows into the answer. */
  fromSuggestion?: (suggestion: string) => string
}

const VISIBLE_SUGGESTIONS = 10

/** Asks for one line, and lists what it matches as it is typed. The answer is `undefined` if the user backs out. */
export class Prompt {
  readonly answer: Promise<string | undefined>
  #settle!: (answer: string | undefined) => void
  #text: string
  #suggestions: string[] = []
  #selected = -1
  #isOpen = true

  constructor(
    private readonly question: Question,
    private readonly output: Writable,
  ) {
    this.answer = new Promise(resolve => (this.#settle = resolve))
    this.#text = question.initial ?? ''
    void this.#type(this.#text)
  }

  press(text: string | undefined, { name, ctrl, meta }: Key): void {
    if (name === 'escape' || (ctrl && name === 'c')) return this.#close(undefined)
    if (name === 'return' || name === 'enter') return this.#close(this.#chosen())
    if (name === 'up' || name === 'down') {
      this.#selected = Math.max(-1, Math.min(this.#suggestions.length - 1, this.#selected + (name === 'up' ? -1 : 1)))
      return this.#draw()
    }
    if (name === 'backspace') void this.#type([...this.#text].slice(0, -1).join(''))
    else if (ctrl && name === 'u') void this.#type('')
    else if (text && !ctrl && !meta && !/\p{Cc}/u.test(text)) void this.#type(this.#text + text)
  }

  #chosen(): string {
    const suggestion = this.#suggestions[this.#selected]
    return suggestion === undefined ? this.#text.trim() : (this.question.fromSuggestion?.(suggestion) ?? suggestion)
  }

  async #type(text: string): Promise<void> {
    this.#text = text
    this.#selected = -1
    this.#draw()
    // Half of a pattern is often no pattern at all.
    const suggestions = await Promise.resolve(text)
      .then(this.question.suggest)
      .catch(() => [])
    if (text !== this.#text || !this.#isOpen) return
    this.#suggestions = suggestions
    this.#draw()
  }

  #draw(): void {
    const { cyan, dim, green } = colors()
    const { columns, rows } = this.output as NodeJS.WriteStream
    const width = (columns || 80) - 1
    const visible = Math.max(1, Math.min(VISIBLE_SUGGESTIONS, (rows || 24) - 4))
    const first = Math.max(0, this.#selected - visible + 1)
    const listed = this.#suggestions
      .slice(first, first + visible)
      .map((one, index) => (first + index === this.#selected ? green(` › ${one}`) : dim(`   ${one}`)))
    const below = [`Matches: ${this.#suggestions.length}`, ...listed].map(
      line => `\n${truncate(line.replace(/\s/g, ' '), width)}`,
    )
    const line = truncate(`${cyan('?')} ${this.question.message} ${dim('›')} ${this.#text}`, width)
    this.output.write(`\r\x1B[J${line}${below.join('')}\x1B[${below.length}A\x1B[${widthOf(line) + 1}G`)
  }

  #close(answer: string | undefined): void {
    this.#isOpen = false
    this.output.write('\r\x1B[J')
    this.#settle(answer)
  }
}
