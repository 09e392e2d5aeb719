import type { VNode } from 'preact'
import { PHASES, type PageTiming } from '../../model/results-page.js'
import { formatDuration, share } from '../format.js'
import { durationOf } from './lanes.js'

type Phased = Pick<PageTiming, 'phases' | 'worker'>

const NAMES = {
  worker: 'Start-up and clean-up',
  environment: 'Environment',
  setup: 'Setup files',
  import: 'Imports',
  tests: 'Tests',
}

export function PhaseBar({ timing }: { timing: Phased }): VNode {
  const duration = durationOf(timing)
  return (
    <span class="phases">
      {PHASES.map(
        phase =>
          timing.phases[phase] > 0 && (
            <i key={phase} class={`phase-${phase}`} style={{ width: share(timing.phases[phase], duration) }} />
          ),
      )}
    </span>
  )
}

/** The colour of each phase, and its time in all of these files. */
export function PhaseLegend({ timings }: { timings: Phased[] }): VNode {
  return (
    <ul class="legend">
      {PHASES.map(phase => (
        <li key={phase}>
          <i class={`phase-${phase}`} />
          {NAMES[phase]} <b>{formatDuration(timings.reduce((sum, { phases }) => sum + phases[phase], 0))}</b>
        </li>
      ))}
      {timings.length > 1 && timings.some(timing => timing.worker?.retirement) && (
        <li>
          <i class="retirement" />
          Worker retired
        </li>
      )}
    </ul>
  )
}
