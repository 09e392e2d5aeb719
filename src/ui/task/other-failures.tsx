import type { VNode } from 'preact'
import type { FailureKind } from '../../model/outcome.js'
import type { PageResults } from '../../model/page-results.js'
import type { PageFailure } from '../../model/results-page.js'
import { FirstFew } from '../first-few.js'
import { linkToTask } from '../task-links.js'
import { ErrorCard } from './error-card.js'
import { pathTo } from './task-list.js'

const TITLES: Record<FailureKind, string> = {
  'config': 'The config could not be loaded',
  'setup': 'Global setup failed',
  'test': 'Failed tests',
  'flaky': 'Flaky tests that fail the run',
  'suite': 'Failed suites',
  'module': 'Failed files',
  'type': 'Type errors',
  'unhandled': 'Unhandled errors',
  'threshold': 'Missed thresholds',
  'reporter': 'A reporter failed',
  'teardown': 'Teardown failed',
  'not-run': 'Not run',
}

function Failure({ failure, results }: { failure: PageFailure; results: PageResults }): VNode {
  const node = results.nodes.get(failure.taskId ?? '')
  const names = node ? [...pathTo(node), node].map(({ task }) => task.name) : []
  return (
    <div class="failure">
      {node && <a href={linkToTask(node)}>{names.join(' › ')}</a>}
      <ErrorCard error={failure.error} />
    </div>
  )
}

/** The reasons against the verdict that no test or suite shows, by their kind. */
export function OtherFailures({ results }: { results: PageResults }): VNode {
  const sections = Object.entries(TITLES).map(([kind, title]) => {
    const failures = results.verdict.failures.filter(failure => failure.kind === kind)
    if (failures.length === 0) return null
    return (
      <section key={kind}>
        <h2>{title}</h2>
        <FirstFew items={failures} step={10}>
          {shown => shown.map((failure, index) => <Failure key={index} failure={failure} results={results} />)}
        </FirstFew>
      </section>
    )
  })
  return <>{sections}</>
}
