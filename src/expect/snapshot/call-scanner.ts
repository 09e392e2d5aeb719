/** A range of source text, with `end` just past it. */
export interface Span {
  start: number
  end: number
}

/** The arguments of a call, and the position of its closing bracket. */
export interface Call {
  args: Span[]
  close: number
}

const BLANK = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)/y
const REGEX_LITERAL = /\/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\[\n])+\//y

/** Gives the position after the spaces and comments at `from`. */
export function skipBlank(source: string, from: number): number {
  let index = from
  BLANK.lastIndex = from
  while (BLANK.test(source)) index = BLANK.lastIndex
  return index
}

export function isString({ start }: Span, source: string): boolean {
  return '"\'`'.includes(source[start])
}

function skipString(source: string, start: number): number {
  const quote = source[start]
  let index = start + 1
  while (index < source.length && source[index] !== quote) {
    if (quote === '`' && source.startsWith('${', index)) index = scanList(source, index + 1).close + 1
    else index += source[index] === '\\' ? 2 : 1
  }
  return index + 1
}

/** Gives the end of the string, bracket, pattern or single character at `index`. */
function skipToken(source: string, index: number, previous: string): number {
  const character = source[index]
  if ('"\'`'.includes(character)) return skipString(source, index)
  if ('([{'.includes(character)) return scanList(source, index).close + 1
  // A slash divides only if a value comes before it.
  if (character !== '/' || /[\w$)\]]/.test(previous)) return index + 1
  REGEX_LITERAL.lastIndex = index
  return REGEX_LITERAL.test(source) ? REGEX_LITERAL.lastIndex : index + 1
}

function scanList(source: string, open: number): Call {
  const args: Span[] = []
  let current: Span | undefined
  let index = skipBlank(source, open + 1)
  while (index < source.length && !')]}'.includes(source[index])) {
    if (source[index] === ',') {
      current = undefined
      index = skipBlank(source, index + 1)
      continue
    }
    const end = skipToken(source, index, current ? source[current.end - 1] : '')
    if (!current) {
      current = { start: index, end }
      args.push(current)
    }
    current.end = end
    index = skipBlank(source, end)
  }
  return { args, close: index }
}

/** Finds the call of `name` in the chain of words that goes on from `from`, such as `.rejects.name(…)`. */
export function findCall(source: string, from: number, name: string): Call | undefined {
  const word = /[\w$]+|[?!.]/y
  let index = skipBlank(source, from)
  let isNamed = false
  while (index < source.length) {
    if (isNamed && source[index] === '<') index = skipTypeArguments(source, index)
    if (source[index] === '(') {
      const call = scanList(source, index)
      if (isNamed) return call.close < source.length ? call : undefined
      index = skipBlank(source, call.close + 1)
      continue
    }
    word.lastIndex = index
    const [text] = word.exec(source) ?? []
    if (text === undefined) return undefined
    isNamed = text === name
    index = skipBlank(source, word.lastIndex)
  }
  return undefined
}

function skipTypeArguments(source: string, start: number): number {
  let depth = 0
  for (let index = start; index < source.length; index++) {
    if (source[index] === '<') depth++
    if (source[index] === '>' && source[index - 1] !== '=') depth--
    if (depth === 0) return skipBlank(source, index + 1)
  }
  return source.length
}
