/** A place in a text. Lines count from 1 and columns from 0, as in source maps. */
export interface Position {
  line: number
  column: number
}

/** The offset at which each line starts, by JavaScript's idea of a line. */
export function lineStarts(text: string): number[] {
  const starts = [0]
  const lineBreak = /\r\n?|[\n\u2028\u2029]/g
  while (lineBreak.test(text)) starts.push(lineBreak.lastIndex)
  return starts
}

/** The index of the last of `count` rising values that is at most `value`. */
export function lastAtMost(count: number, valueAt: (index: number) => number, value: number): number {
  let [low, high] = [0, count - 1]
  while (low < high) {
    const middle = (low + high + 1) >> 1
    if (valueAt(middle) <= value) low = middle
    else high = middle - 1
  }
  return low
}

export function positionAt(starts: number[], offset: number): Position {
  const index = lastAtMost(starts.length, line => starts[line], offset)
  return { line: index + 1, column: offset - starts[index] }
}
