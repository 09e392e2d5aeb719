import { lastAtMost, lineStarts, positionAt } from '../lines.js'
import { marked } from '../written-text.js'

interface Edit {
  start: number
  end: number
  text: string
}

interface Range {
  start: number
  end: number
}

/** A range of the input that is written somewhere else with its edits, and the text that takes its place. */
export interface MovedRange extends Range {
  leave: string
}

const byPosition = (a: Range, b: Range): number => a.start - b.start || a.end - b.end
const lineBreaksOf = (text: string): string => text.replace(/[^\n]+/g, '')

// An insertion at either end belongs to what is around the range.
function isInside(edit: Edit, { start, end }: Range): boolean {
  return edit.start >= start && edit.end <= end && edit.start < end && edit.end > start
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

  /** With `isReversible`, the text of a function can be had back as it was written. */
  constructor(
    readonly input: string,
    private readonly isReversible: boolean,
  ) {
    this.#lines = lineStarts(input)
  }

  /** Replaces a range and keeps its line breaks, so that lines stay where they were. */
  replace(start: number, end: number, text: string): void {
    const written = this.input.slice(start, end)
    const compiled = text + lineBreaksOf(written)
    this.#edits.push({ start, end, text: this.isReversible ? marked(written, compiled) : compiled })
  }

  /** Insertions at one place come out in the order of the calls, and before a replacement that starts there. */
  insert(at: number, text: string): void {
    this.replace(at, at, text)
  }

  /** Like `replace`, for the syntax of an import or export, which is part of no function. */
  replaceDeclaration(start: number, end: number, text: string): void {
    this.#edits.push({ start, end, text: text + lineBreaksOf(this.input.slice(start, end)) })
  }

  /** Writes `head`, the `moved` ranges, `middle`, the rest, and `tail`. */
  finish(head: string, moved: MovedRange[], middle: string, tail: string): { code: string; anchors: string } {
    const ranges = moved.toSorted(byPosition)
    const editsIn = new Map<Range, Edit[]>(moved.map(range => [range, []]))
    const rest: Edit[] = moved.map(({ start, end, leave }) => ({ start, end, text: leave }))
    for (const edit of this.#edits.sort(byPosition)) {
      const range = ranges[lastAtMost(ranges.length, index => ranges[index].start, edit.start)]
      const edits = range && isInside(edit, range) ? editsIn.get(range)! : rest
      edits.push(edit)
    }
    this.#write(head, 0)
    for (const [range, edits] of editsIn) {
      this.#copy(range, edits)
      this.#write(';', range.end)
    }
    this.#write(middle, 0)
    this.#copy({ start: 0, end: this.input.length }, rest.sort(byPosition))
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
