import type { VNode } from 'preact'
import { useMemo } from 'preact/hooks'
import type { PageNode, PageResults } from '../../model/page-results.js'
import { FirstFew } from '../first-few.js'
import { capitalize, formatCount } from '../format.js'
import { END_STATES, type Totals } from '../totals.js'
import { ErrorCard } from './error-card.js'
import { TaskList } from './task-list.js'

const SLOWEST = 5

function notableOf({ nodes }: PageResults): { failed: PageNode[]; slowest: PageNode[] } {
  const all = [...nodes.values()]
  return {
    failed: all
      .filter(({ task }) => task.state === 'failed' && task.errors)
      .sort((a, b) => (a.module === b.module ? 0 : a.module.name.localeCompare(b.module.name))),
    slowest: all
      .filter(({ task }) => !task.children && (task.duration ?? 0) >= 1)
      .sort((a, b) => b.task.duration! - a.task.duration!)
      .slice(0, SLOWEST),
  }
}

/** What is shown while no task is selected. `missing` is an id in the address that the results lack. */
export function Overview({
  results,
  totals,
  missing,
}: {
  results: PageResults
  totals: Totals
  missing: string | undefined
}): VNode {
  const { failed, slowest } = useMemo(() => notableOf(results), [totals])
  const failedFiles = totals.failedModules.length
  const { errors, startTime, status } = results.run
  return (
    <>
      <h1>Overview</h1>
      <p class="facts">
        {status === 'idle'
          ? 'Nothing has run yet.'
          : `The latest run began ${new Date(startTime).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'medium' })}.`}
      </p>
      {missing && <p class="facts">The test of this link is not among the results.</p>}
      <dl class="tiles">
        {END_STATES.map(state => (
          <div key={state} class={`card ${totals.tests[state] > 0 ? state : ''}`}>
            <dt>{capitalize(state)} tests</dt>
            <dd>{formatCount(totals.tests[state])}</dd>
          </div>
        ))}
        <div class="card">
          <dt>Files</dt>
          <dd>
            {formatCount(totals.modules.length)} {failedFiles > 0 && <small>{formatCount(failedFiles)} failed</small>}
          </dd>
        </div>
      </dl>
      <TaskList title="Failures" nodes={failed} />
      {errors.length > 0 && (
        <section>
          <h2>Unhandled errors</h2>
          <FirstFew items={errors} step={10}>
            {shown => shown.map((error, index) => <ErrorCard key={index} error={error} />)}
          </FirstFew>
        </section>
      )}
      <TaskList title="Slowest tests" nodes={slowest} />
    </>
  )
}
