import tokenize from 'js-tokens'
import type { Task } from '../../model/task.js'

interface Brackets {
  line: number
  column: number
  lastLine: number
  /** The arguments that follow at once, as in `each(rows)(name, body)`. */
  next?: Brackets
}

const INSIGNIFICANT = /WhiteSpace|LineTerminator|Comment/

function findBrackets(source: string, jsx: boolean): Brackets[] {
  const all: Brackets[] = []
  const open: Brackets[] = []
  let justClosed: Brackets | undefined
  let [line, column] = [1, 1]
  for (const { type, value } of jsx ? tokenize(source, { jsx }) : tokenize(source)) {
    if (type === 'Punctuator' && value === '(') {
      const pair = { line, column, lastLine: line }
      if (justClosed) justClosed.next = pair
      all.push(pair)
      open.push(pair)
    }
    if (!INSIGNIFICANT.test(type)) {
      justClosed = type === 'Punctuator' && value === ')' ? open.pop() : undefined
      if (justClosed) justClosed.lastLine = line
    }
    const lines = value.split('\n')
    line += lines.length - 1
    column = (lines.length > 1 ? 1 : column) + lines.at(-1)!.length
  }
  return all
}

/** Tells on which line the call that declared a task ends. It reads tokens, not syntax, so it serves TypeScript too. */
export function lastLineFinder(source: string, filepath: string): (task: Task) => number | undefined {
  const all = findBrackets(source, !/\.[cm]?ts$/.test(filepath))
  return ({ location }) => {
    let pair =
      location &&
      all.find(({ line, column }) => line > location.line || (line === location.line && column >= location.column))
    while (pair?.next) pair = pair.next
    return pair?.lastLine
  }
}
