import tokenize, { type Token } from 'js-tokens'
import type { VNode } from 'preact'

const KEYWORDS = new Set(
  `as async await break case catch class const continue default do else export extends false finally for from function
  if import in instanceof interface let new null of return switch this throw true try type typeof undefined var void
  while yield`.split(/\s+/),
)

/** A token, or the part of one that is on a line. */
interface Word {
  text: string
  kind: string | undefined
}

function classOf({ type, value }: Token): string | undefined {
  if (type === 'IdentifierName') return KEYWORDS.has(value) ? 'keyword' : undefined
  if (type.endsWith('Comment')) return 'comment'
  return /Literal|Template/.test(type) ? 'literal' : undefined
}

function highlight(text: string): Word[][] {
  const lines: Word[][] = [[]]
  for (const token of tokenize(text)) {
    const name = classOf(token)
    for (const [index, piece] of token.value.split(/\r?\n/).entries()) {
      if (index > 0) lines.push([])
      if (piece) lines.at(-1)!.push({ text: piece, kind: name })
    }
  }
  return lines
}

/** How a line stands out, and what its margin says. */
export interface LineMark {
  kind?: 'failed' | 'partial'
  margin?: string
  /** The columns of the pieces that stand out within it. */
  pieces?: [from: number, to: number][]
  /** What stands between its margin and its text. */
  aside?: VNode
}

function drawWords(words: Word[], pieces: LineMark['pieces'] = []): (VNode | string)[] {
  let column = 0
  return words.map(({ text, kind }) => {
    const isMarked = pieces.some(([from, to]) => from <= column && column < to)
    const word = kind ? <span class={kind}>{text}</span> : text
    column += text.length
    return isMarked ? <mark>{word}</mark> : word
  })
}

interface SourceProps {
  text: string
  firstLine?: number
  mark: (line: number) => LineMark
}

export function Source({ text, firstLine = 1, mark }: SourceProps): VNode {
  return (
    <pre class="source" tabIndex={0}>
      <code>
        {highlight(text).map((words, index) => {
          const { kind, margin, pieces, aside } = mark(firstLine + index)
          return (
            <span key={index} class={`line ${kind ?? ''}`} data-line={firstLine + index} data-margin={margin}>
              {aside}
              <span>
                {drawWords(words, pieces)}
                {'\n'}
              </span>
            </span>
          )
        })}
      </code>
    </pre>
  )
}
