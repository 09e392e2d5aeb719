import { lastAtMost } from '../evaluator/lines.js'

/** Text that ran `count` times. */
export interface CountedRange {
  startOffset: number
  endOffset: number
  count: number
}

/** The numbers of an anchor that matter here; see `evaluator/positions.ts`. */
interface Piece {
  output: number
  input: number
  isCopied: boolean
}

function piecesOf(anchors: string): Piece[] {
  const numbers = anchors.split(',').map(Number)
  return Array.from({ length: numbers.length / 5 }, (_, index) => ({
    output: numbers[index * 5],
    input: numbers[index * 5 + 1],
    isCopied: numbers[index * 5 + 4] === 1,
  }))
}

/**
 * How often each place in a compiled script ran. It is kept as the changes from place to place, which simply add up.
 */
export class HitCounts {
  readonly #changes = new Map<number, number>()

  /** Adds pairs of an offset and the change of the count there. */
  add(changes: readonly number[]): void {
    for (let at = 0; at < changes.length; at += 2)
      this.#changes.set(changes[at], (this.#changes.get(changes[at]) ?? 0) + changes[at + 1])
  }

  /** The counts in the compiler's input, as ranges that do not overlap. */
  inInput(anchors: string, inputLength: number): CountedRange[] {
    const offsets = [0, ...[...this.#changes.keys()].filter(offset => offset > 0).sort((a, b) => a - b)]
    let count = 0
    const counts = offsets.map(offset => (count += this.#changes.get(offset) ?? 0))
    const indexAt = (offset: number): number => lastAtMost(offsets.length, index => offsets[index], offset)

    // Where input was rewritten, it takes the count of what replaced it. What was copied has the last word.
    const pieces = piecesOf(anchors)
    const starts = new Map<number, number>()
    for (const { output, input, isCopied } of pieces) if (!isCopied) starts.set(input, counts[indexAt(output)])
    for (const [index, { output, input, isCopied }] of pieces.entries()) {
      if (!isCopied) continue
      const end = pieces[index + 1]?.output ?? output + inputLength - input
      for (let at = indexAt(output); at < offsets.length && offsets[at] < end; at++)
        starts.set(input + Math.max(0, offsets[at] - output), counts[at])
      // Input that was removed, such as `export `, belongs to what follows it.
      if (!starts.has(input + end - output)) starts.set(input + end - output, counts[indexAt(end)])
    }
    const sorted = [...starts].sort(([a], [b]) => a - b)
    return sorted
      .map(([startOffset, count], index) => ({ startOffset, endOffset: sorted[index + 1]?.[0] ?? inputLength, count }))
      .filter(range => range.count > 0 && range.startOffset < range.endOffset)
  }
}
