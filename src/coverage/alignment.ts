import diffSequencesModule from 'diff-sequences'
import jsTokens from 'js-tokens'
import { lastAtMost } from '../evaluator/lines.js'

// The package is CommonJS, and loaders disagree on what its default export is.
const diffSequences = diffSequencesModule.default ?? diffSequencesModule

interface Token {
  text: string
  start: number
}

/** A token that both texts have. */
interface Pair {
  from: number
  to: number
  length: number
}

function tokensOf(code: string): Token[] {
  const tokens: Token[] = []
  let start = 0
  for (const { type, value } of jsTokens(code)) {
    if (!/WhiteSpace|LineTerminator|Comment/.test(type)) tokens.push({ text: value, start })
    start += value.length
  }
  return tokens
}

/** Leads from the offsets of some code to those of the same code with other imports and exports. */
export class Alignment {
  readonly #pairs: Pair[] = [{ from: 0, to: 0, length: 0 }]

  constructor(from: string, to: string) {
    const [a, b] = [tokensOf(from), tokensOf(to)]
    const isCommon = (inA: number, inB: number): boolean => a[inA].text === b[inB].text
    diffSequences(a.length, b.length, isCommon, (count, inA, inB) => {
      for (let at = 0; at < count; at++)
        this.#pairs.push({ from: a[inA + at].start, to: b[inB + at].start, length: a[inA + at].text.length })
    })
    this.#pairs.push({ from: from.length, to: to.length, length: 0 })
  }

  /** A range that starts between common tokens takes in all that the other text has there. */
  startOf(offset: number): number {
    const { from, to, length } = this.#pairs[this.#lastFrom(offset)]
    return to + Math.min(offset - from, length)
  }

  /** The same for a range's end. */
  endOf(offset: number): number {
    const at = this.#lastFrom(offset - 1)
    const { from, to, length } = this.#pairs[at]
    return offset - from <= length ? to + offset - from : (this.#pairs[at + 1]?.to ?? to)
  }

  #lastFrom(offset: number): number {
    return lastAtMost(this.#pairs.length, index => this.#pairs[index].from, offset)
  }
}
