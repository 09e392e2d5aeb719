import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { PageAttachment } from '../../model/results-page.js'
import { capitalize } from '../format.js'
import { addressOf } from '../store.js'

type Mode = 'Side by side' | 'Slider' | 'Diff'

function Figure({ name, src }: { name: string; src: string }): VNode {
  return (
    <figure>
      <figcaption>{capitalize(name)}</figcaption>
      <a href={src} target="_blank">
        <img src={src} alt={name} />
      </a>
    </figure>
  )
}

function Slider({ reference, actual }: { reference: string; actual: string }): VNode {
  const [position, setPosition] = useState(50)
  return (
    <figure>
      <figcaption>Reference on the left, actual on the right</figcaption>
      <div class="slider" style={{ '--position': `${position}%` }}>
        <div>
          <img src={actual} alt="actual" />
        </div>
        <div class="reference">
          <img src={reference} alt="reference" />
        </div>
        <input
          type="range"
          aria-label="Share of the reference"
          value={position}
          onInput={event => setPosition(event.currentTarget.valueAsNumber)}
        />
      </div>
    </figure>
  )
}

/**
 * The images of a screenshot that did not match. A first screenshot has no other to compare with, and one of another
 * size has no diff.
 */
export function Comparison({ attachments }: { attachments: PageAttachment[] }): VNode {
  const [mode, setMode] = useState<Mode>('Side by side')
  const { reference, actual, diff }: Record<string, string | undefined> = Object.fromEntries(
    attachments.flatMap(one => ('src' in one ? [[one.name, addressOf(one.src)]] : [])),
  )
  const modes: Mode[] = [
    'Side by side',
    ...(reference && actual ? ['Slider' as const] : []),
    ...(diff ? ['Diff' as const] : []),
  ]
  const shown = modes.includes(mode) ? mode : modes[0]
  return (
    <div class="comparison">
      {modes.length > 1 && (
        <div class="chips" role="group" aria-label="How to compare">
          {modes.map(one => (
            <button key={one} aria-pressed={one === shown} onClick={() => setMode(one)}>
              {one}
            </button>
          ))}
        </div>
      )}
      <div class="figures">
        {shown === 'Side by side' &&
          Object.entries({ reference, actual }).map(
            ([name, src]) => src && <Figure key={name} name={name} src={src} />,
          )}
        {shown === 'Slider' && <Slider reference={reference!} actual={actual!} />}
        {shown === 'Diff' && <Figure name="diff" src={diff!} />}
      </div>
    </div>
  )
}
