import type { VNode } from 'preact'
import { useState } from 'preact/hooks'
import type { PageResults } from '../../model/page-results.js'
import type { PageModule } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { counted, formatDuration, share } from '../format.js'
import { StateIcon } from '../icon.js'
import { linkTo } from '../route.js'
import { FileTime } from './file-time.js'
import { durationOf, endOf, lanesOf, ticksOf, type TimedModule, timedModules } from './lanes.js'
import { PhaseBar, PhaseLegend } from './phases.js'

const TICKS_IN_VIEW = 10

interface Props {
  modules: TimedModule[]
  selectedId: string
}

function summaryOf({ name, timing }: TimedModule): string {
  const retirement = timing.worker?.retirement ? `. Worker retired: ${timing.worker.retirement}` : ''
  return `${name}, ${formatDuration(durationOf(timing))}${retirement}`
}

/** The table below it has the same links, so a keyboard need not pass every bar. */
function Chart({ modules, selectedId, zoom }: Props & { zoom: number }): VNode {
  const start = modules.reduce((first, { timing }) => Math.min(first, timing.start), Infinity)
  const length = modules.reduce((last, { timing }) => Math.max(last, endOf(timing) - start), 1)
  const lanes = lanesOf(modules)
  return (
    <div class="chart">
      <div class="labels">
        {lanes.map((lane, index) => (
          <div key={index}>{lane.label}</div>
        ))}
      </div>
      <div class="scroller" tabIndex={0} role="group" aria-label="Files on workers">
        <div class="lanes" style={{ width: `${zoom * 100}%` }}>
          {ticksOf(length, TICKS_IN_VIEW * zoom).map(time => (
            <span key={time} class="tick" style={{ left: share(time, length) }}>
              {formatDuration(time)}
            </span>
          ))}
          {lanes.map((lane, index) => (
            <div key={index} class="lane">
              {lane.modules.map(module => (
                <a
                  key={module.id}
                  href={linkTo('timeline', module.id)}
                  tabIndex={-1}
                  title={summaryOf(module)}
                  aria-current={module.id === selectedId}
                  style={{
                    left: share(module.timing.start - start, length),
                    width: share(durationOf(module.timing), length),
                  }}
                >
                  <span class="name">{module.name.split('/').at(-1)}</span>
                  <PhaseBar timing={module.timing} />
                  {module.timing.worker?.retirement && <i class="retirement" />}
                </a>
              ))}
            </div>
          ))}
        </div>
      </div>
    </div>
  )
}

function Files({ modules, selectedId }: Props): VNode {
  const longest = durationOf(modules[0].timing)
  return (
    <FirstFew items={modules}>
      {shown => (
        <div class="card list">
          {shown.map(({ id, name, state, project, timing }) => (
            <a key={id} href={linkTo('timeline', id)} aria-current={id === selectedId}>
              <StateIcon state={state} />
              <span class="name">
                {project && <span class="badge">{project}</span>}
                {name}
                {timing.worker?.retirement && <span class="retired">Worker retired: {timing.worker.retirement}</span>}
              </span>
              <span class="meter">
                <span style={{ width: share(durationOf(timing), longest) }}>
                  <PhaseBar timing={timing} />
                </span>
              </span>
              <small>{formatDuration(durationOf(timing))}</small>
            </a>
          ))}
        </div>
      )}
    </FirstFew>
  )
}

/** Where the time of the latest run went. */
export function TimeView({ results, selected }: { results: PageResults; selected: PageModule | undefined }): VNode {
  const [zoom, setZoom] = useState(0)
  const modules = timedModules(results)
  if (modules.length === 0)
    return (
      <main>
        <p class="empty">No file has finished yet.</p>
      </main>
    )
  const shown = modules.find(module => module.id === selected?.id) ?? modules[0]
  const retired = modules.filter(module => module.timing.worker?.retirement).length
  return (
    <main class="wide">
      <div class="heading">
        <h1>Where the time went</h1>
        <label>
          Zoom <input type="range" max={6} value={zoom} onInput={event => setZoom(event.currentTarget.valueAsNumber)} />
        </label>
      </div>
      <p class="facts">
        {counted(results.run.moduleIds.length, 'file')} in the latest run
        {retired > 0 && ` · ${counted(retired, 'worker')} retired`}
      </p>
      <div class="card padded">
        <Chart modules={modules} selectedId={shown.id} zoom={2 ** zoom} />
        <PhaseLegend timings={modules.map(module => module.timing)} />
      </div>
      <div class="columns">
        <section>
          <h2>
            Files <small>slowest first</small>
          </h2>
          <Files modules={modules} selectedId={shown.id} />
        </section>
        <div class="pinned">
          <section>
            <h2>
              <a href={linkTo('tests', shown.id)}>{shown.name}</a>
            </h2>
          </section>
          <FileTime timing={shown.timing} />
        </div>
      </div>
    </main>
  )
}
