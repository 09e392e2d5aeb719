import type { VNode } from 'preact'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { BrowserTrace, DomSnapshot, TraceEntry } from '../../model/browser-trace.js'
import { formatDuration } from '../format.js'
import { StateIcon } from '../icon.js'
import { EMPTY_DOCUMENT, rebuild } from './rebuild.js'

const STATES = { pass: 'passed', fail: 'failed' } as const

/** A recorded page at its own size. It is of the same origin so that it can be built, and may do nothing else. */
function Replay({ snapshot, sheets }: { snapshot: DomSnapshot; sheets: string[] }): VNode {
  const frame = useRef<HTMLIFrameElement>(null)
  const [loads, setLoads] = useState(0)
  useLayoutEffect(() => {
    const document = frame.current?.contentDocument
    if (loads === 0 || !document) return
    rebuild(document, snapshot, sheets)
    document.addEventListener('click', stay, true)
  }, [loads, snapshot, sheets])
  return (
    <div class="replay">
      <iframe
        ref={frame}
        title="The recorded page"
        sandbox="allow-same-origin"
        srcdoc={EMPTY_DOCUMENT}
        style={{ width: `${snapshot.width}px`, height: `${snapshot.height}px` }}
        onLoad={() => setLoads(count => count + 1)}
      />
    </div>
  )
}

function stay(event: Event): void {
  event.preventDefault()
}

function Step({ entry, isChosen, choose }: { entry: TraceEntry; isChosen: boolean; choose: () => void }): VNode {
  const { name, kind, status, locator, location, duration } = entry
  return (
    <button aria-pressed={isChosen} onClick={choose}>
      <StateIcon state={status ? STATES[status] : 'pending'} />
      <span class="what">
        <span>{name}</span>
        {locator && <code>{locator}</code>}
        <small>{[kind, location && `${location.file}:${location.line}`].filter(Boolean).join(' · ')}</small>
      </span>
      <small>{formatDuration(duration)}</small>
    </button>
  )
}

function Attempt({ trace: { entries, snapshots, sheets } }: { trace: BrowserTrace }): VNode {
  const [chosen, setChosen] = useState<number>()
  const [isAria, setAria] = useState(false)
  const last = entries.findLastIndex(entry => entry.snapshot !== undefined)
  const shown = chosen !== undefined && chosen < entries.length ? chosen : last
  const snapshot: DomSnapshot | undefined = snapshots[entries[shown]?.snapshot ?? -1]
  return (
    <div class="card trace">
      <div class="steps" role="group" aria-label="Steps">
        {entries.map((entry, index) => (
          <Step key={index} entry={entry} isChosen={index === shown} choose={() => setChosen(index)} />
        ))}
      </div>
      <div class="moment">
        {snapshot?.aria !== undefined && (
          <div class="chips" role="group" aria-label="What to show">
            <button aria-pressed={!isAria} onClick={() => setAria(false)}>
              DOM
            </button>
            <button aria-pressed={isAria} onClick={() => setAria(true)}>
              ARIA
            </button>
          </div>
        )}
        {!snapshot ? (
          <p class="empty">
            This step has no snapshot. With browser.traceView set to "on", each step that ends has one.
          </p>
        ) : isAria && snapshot.aria !== undefined ? (
          <pre tabIndex={0}>{snapshot.aria}</pre>
        ) : (
          <Replay snapshot={snapshot} sheets={sheets} />
        )}
      </div>
    </div>
  )
}

/** The steps of a browser test, and the page as each left it. */
export function TraceView({ traces }: { traces: BrowserTrace[] }): VNode {
  const [chosen, setChosen] = useState(Infinity)
  const shown = Math.min(chosen, traces.length - 1)
  const nameOf = ({ retry, repeats }: BrowserTrace): string =>
    [repeats > 0 && `Repeat ${repeats}`, retry > 0 && `Retry ${retry}`].filter(Boolean).join(', ') || 'First attempt'
  return (
    <section aria-label="Trace">
      <h2>Trace</h2>
      {traces.length > 1 && (
        <div class="chips attempts" role="group" aria-label="Attempt">
          {traces.map((trace, index) => (
            <button key={index} aria-pressed={index === shown} onClick={() => setChosen(index)}>
              {nameOf(trace)}
            </button>
          ))}
        </div>
      )}
      <Attempt key={shown} trace={traces[shown]} />
    </section>
  )
}
