import { lineStarts, positionAt } from '../lines.js'

interface Edit {
  start: number
  end: number
  text: string
}

/** A range of the input, with its edits, that is written somewhere else. */
export interface Range {
  start: number
  end: number
}

/**
 * Edits text and records one anchor per piece. That is all a stack trace needs, and far less work than
 * the source map that magic-string would build, and Vite would merge, for every module.
 */
export class Rewriter {
  readonly #edits: Edit[] = []
  readonly #anchors: number[] = []
  readonly #lines: number[]
  #output = ''

  constructor(private readonly input: string) {
    this.#lines = lineStarts(input)
  }

  /** Replaces a range and keeps its line breaks, so that lines stay where they were. */
  replace(start: number, end: number, text: string): void {
    const breaks = this.input.slice(start, end).replace(/[^\n]+/g, '')
    this.#edits.push({ start, end, text: text + breaks })
  }

  /** Insertions at one place come out in the order of the calls, and before a replacement that starts there. */
  insert(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, text })
  }

  /** Writes `head`, the `moved` ranges, `middle`, the rest, and `tail`. */
  finish(
    head: string,
    moved: (Range & { leave: string })[],
    middle: string,
    tail: string,
  ): { code: string; anchors: string } {
    this.#edits.sort((a, b) => a.start - b.start || a.end - b.end)
    this.#write(head, 0)
    const rest = new Set(this.#edits)
    for (const range of moved) {
      const inside = this.#edits.filter(
        edit => edit.start >= range.start && edit.end <= range.end && edit.start < range.end && edit.end > range.start,
      )
      for (const edit of inside) rest.delete(edit)
      this.#copy(range, inside)
      this.#write(';', range.end)
    }
    this.#write(middle, 0)
    const holes = moved.map(({ start, end, leave }) => ({ start, end, text: leave }))
    this.#copy(
      { start: 0, end: this.input.length },
      [...rest, ...holes].sort((a, b) => a.start - b.start || a.end - b.end),
    )
    this.#write(tail, this.input.length)
    return { code: this.#output, anchors: this.#anchors.join() }
  }

  #copy({ start, end }: Range, edits: Edit[]): void {
    let at = start
    for (const edit of edits) {
      this.#write(this.input.slice(at, edit.start), at, true)
      this.#write(edit.text, edit.start)
      at = edit.end
    }
    this.#write(this.input.slice(at, end), at, true)
  }

  #write(text: string, inputOffset: number, copied = false): void {
    if (!text) return
    const { line, column } = positionAt(this.#lines, inputOffset)
    this.#anchors.push(this.#output.length, inputOffset, line, column, copied ? 1 : 0)
    this.#output += text
  }
}
