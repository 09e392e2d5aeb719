import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import type { PageNode, PageResults } from '../../model/page-results.js'
import { DiagnosisButton, DiagnosisStatus } from '../diagnosis/controls.js'
import { Explanations } from '../diagnosis/explanations.js'
import { capitalize, formatCount } from '../format.js'
import type { Store } from '../store.js'
import { END_STATES, type Totals } from '../totals.js'
import { ErrorCards } from './error-card.js'
import { OtherFailures } from './other-failures.js'
import { TaskList } from './task-list.js'

const SLOWEST = 5

function notableOf({ nodes }: PageResults): Record<'failed' | 'flaky' | 'slowest', PageNode[]> {
  const all = [...nodes.values()]
  return {
    failed: all
      .filter(({ task }) => task.state === 'failed' && task.errors)
      .sort((a, b) => (a.module === b.module ? 0 : a.module.name.localeCompare(b.module.name))),
    flaky: all.filter(({ task }) => task.isFlaky),
    slowest: all
      .filter(({ task }) => !task.children && (task.duration ?? 0) >= 1)
      .sort((a, b) => b.task.duration! - a.task.duration!)
      .slice(0, SLOWEST),
  }
}

interface OverviewProps {
  store: Store
  totals: Totals
  /** What the address names and the results lack. */
  missing: string | undefined
}

/** What is shown while no task is selected. */
export function Overview({ store, totals, missing }: OverviewProps): VNode {
  const { results } = store
  const { failed, flaky, slowest } = useMemo(() => notableOf(results), [totals])
  const failedFiles = totals.failedModules.length
  const { ignored = [], startTime, status } = results.run
  const began = new Date(startTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' })
  return (
    <>
      <div class="heading">
        <h1>Overview</h1>
        {results.run.status === 'failed' && (
          <DiagnosisButton store={store} command="explain" label="Explain failures" />
        )}
      </div>
      <p class="facts">{status === 'idle' ? 'Nothing has run yet.' : `The latest run began ${began}.`}</p>
      {missing && <p class="facts">The test of this link is not among the results.</p>}
      <dl class="tiles">
        {END_STATES.map(state => (
          <div key={state} class={`card ${totals.tests[state] > 0 ? state : ''}`}>
            <dt>{capitalize(state)} tests</dt>
            <dd>{formatCount(totals.tests[state])}</dd>
          </div>
        ))}
        {flaky.length > 0 && (
          <div class="card flaky">
            <dt>Flaky tests</dt>
            <dd>{formatCount(flaky.length)}</dd>
          </div>
        )}
        <div class="card">
          <dt>Files</dt>
          <dd>
            {formatCount(totals.modules.length)} {failedFiles > 0 && <small>{formatCount(failedFiles)} failed</small>}
          </dd>
        </div>
      </dl>
      <DiagnosisStatus results={results} command="explain" />
      <Explanations results={results} />
      <TaskList title="Failures" nodes={failed} />
      <TaskList title="Flaky tests" nodes={flaky} />
      <OtherFailures results={results} />
      {ignored.length > 0 && (
        <section>
          <h2>Unhandled errors that are ignored</h2>
          <ErrorCards errors={ignored} />
        </section>
      )}
      <TaskList title="Slowest tests" nodes={slowest} />
    </>
  )
}
