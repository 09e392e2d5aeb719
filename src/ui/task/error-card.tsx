import type { VNode } from 'preact'
import type { ParsedStack } from '../../model/error.js'
import type { PageError } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { Source } from '../source.js'

const DIFF_CLASSES: Record<string, string | undefined> = { '-': 'expected', '+': 'received', '@': 'comment' }

function placeOf({ file, line, column }: ParsedStack): string {
  return `${file}:${line}:${column}`
}

function Diff({ diff }: { diff: string }): VNode {
  return (
    <pre class="diff" tabIndex={0}>
      <code>
        {diff
          .replace(/^\n+|\n+$/g, '')
          .split('\n')
          .map((line, index) => (
            <span key={index} class={DIFF_CLASSES[line[0]]}>{`${line}\n`}</span>
          ))}
      </code>
    </pre>
  )
}

export function ErrorCard({ error, isCause }: { error: PageError; isCause?: boolean }): VNode {
  const { name, message, diff, excerpt, frames, cause } = error
  return (
    <>
      <article class="card error">
        <pre class="message">
          <b>
            {isCause && 'Caused by '}
            {name}:
          </b>{' '}
          {message}
        </pre>
        {diff && <Diff diff={diff} />}
        {excerpt && <p class="caption">{placeOf(excerpt.at)}</p>}
        {excerpt && (
          <Source
            text={excerpt.text}
            firstLine={excerpt.firstLine}
            mark={line => (line === excerpt.at.line ? { kind: 'failed' } : {})}
          />
        )}
        {frames.length > (excerpt ? 1 : 0) && (
          <details open={!excerpt}>
            <summary>Stack trace</summary>
            <pre>{frames.map(frame => `${frame.method ? `${frame.method}  ` : ''}${placeOf(frame)}`).join('\n')}</pre>
          </details>
        )}
      </article>
      {cause && <ErrorCard error={cause} isCause />}
    </>
  )
}

export function ErrorCards({ errors }: { errors: PageError[] }): VNode {
  return (
    <FirstFew items={errors} step={20}>
      {shown => shown.map((error, index) => <ErrorCard key={index} error={error} />)}
    </FirstFew>
  )
}
