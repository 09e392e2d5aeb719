import tokenize, { type Token } from 'js-tokens'
import type { VNode } from 'preact'

const KEYWORD =
  /^(?:as|async|await|break|case|catch|class|const|continue|default|do|else|export|extends|false|finally|for|from|function|if|import|in|instanceof|interface|let|new|null|of|return|switch|this|throw|true|try|type|typeof|undefined|var|void|while|yield)$/

function classOf({ type, value }: Token): string | undefined {
  if (type === 'IdentifierName') return KEYWORD.test(value) ? 'keyword' : undefined
  if (type.endsWith('Comment')) return 'comment'
  return /Literal|Template/.test(type) ? 'literal' : undefined
}

function highlight(text: string): (VNode | string)[][] {
  const lines: (VNode | string)[][] = [[]]
  for (const token of tokenize(text)) {
    const name = classOf(token)
    for (const [index, piece] of token.value.split(/\r?\n/).entries()) {
      if (index > 0) lines.push([])
      if (piece) lines.at(-1)!.push(name ? <span class={name}>{piece}</span> : piece)
    }
  }
  return lines
}

/** How a line stands out, and what its margin says. */
export interface LineMark {
  kind?: 'failed' | 'partial'
  margin?: string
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
        {highlight(text).map((pieces, index) => {
          const { kind, margin } = mark(firstLine + index)
          return (
            <span key={index} class={`line ${kind ?? ''}`} data-line={firstLine + index} data-margin={margin}>
              <span>
                {pieces}
                {'\n'}
              </span>
            </span>
          )
        })}
      </code>
    </pre>
  )
}
