import type { VNode } from 'preact'
import type { PageResults } from '../model/page-results.js'
import type { PageState } from '../model/results-page.js'
import { capitalize, formatCount, formatDuration, share } from './format.js'
import { Icon } from './icon.js'
import { linkTo, type Route, VIEWS } from './route.js'
import type { Store } from './store.js'
import { switchTheme } from './theme.js'
import { END_STATES, type Totals } from './totals.js'

/** The standing verdict, unless a run is in progress. */
function statusOf({ run, progress, verdict }: PageResults, { modules }: Totals): [PageState, string] {
  const { status } = run
  const done = progress.failed + progress.passed + progress.skipped
  const time = status === 'idle' ? '' : ` · ${formatDuration(run.duration)}`
  const hasFailed = !verdict.ok && (!verdict.isIncomplete || status === 'failed')
  if (status === 'running') return ['running', `Running ${formatCount(done)} of ${formatCount(progress.total)}`]
  if (status === 'interrupted') return hasFailed ? ['failed', 'Failed · Cancelled'] : ['skipped', 'Cancelled']
  if (hasFailed) return ['failed', `Failed${time}`]
  if (!verdict.ok) return ['pending', 'Incomplete']
  if (modules.some(({ state }) => state !== 'pending')) return ['passed', `Passed${time}`]
  return ['pending', status === 'idle' || modules.length > 0 ? 'Waiting' : 'No tests']
}

function Commands({ store, totals }: { store: Store; totals: Totals }): VNode {
  const failed = totals.failedModules.map(module => module.id)
  return (
    <>
      {store.allows?.write && (
        <button disabled={!store.canRun} onClick={() => store.send({ type: 'update' })}>
          Update snapshots
        </button>
      )}
      <button
        disabled={!store.canRun || failed.length === 0}
        onClick={() => store.send({ type: 'rerun', ids: failed })}
      >
        Rerun failed
      </button>
      {store.results.isBusy ? (
        <button class="primary" disabled={store.connection !== 'open'} onClick={() => store.send({ type: 'cancel' })}>
          <Icon name="stop" />
          Cancel
        </button>
      ) : (
        <button class="primary" disabled={!store.canRun} onClick={() => store.send({ type: 'rerun' })}>
          <Icon name="play" />
          Run all
        </button>
      )}
    </>
  )
}

export function Header({ store, totals, view }: { store: Store; totals: Totals; view: Route['view'] }): VNode {
  const { run, progress, coverage } = store.results
  const [state, status] = statusOf(store.results, totals)
  const bar = run.status === 'running' ? progress : { ...totals.tests, total: totals.testCount }
  return (
    <header data-run={run.startTime}>
      <div class="bar">
        <a class="brand" href={linkTo('tests')}>
          <b>Tutti</b>
          <span>{store.title}</span>
        </a>
        <nav aria-label="Views">
          {VIEWS.filter(name => name !== 'coverage' || coverage || view === name).map(name => (
            <a key={name} href={linkTo(name)} aria-current={name === view ? 'page' : undefined}>
              {capitalize(name)}
            </a>
          ))}
        </nav>
        <span class={`status ${state}`} role="status">
          <Icon name={state} />
          {status}
        </span>
        {store.allows?.exec && <Commands store={store} totals={totals} />}
        <button
          class="plain"
          aria-label="Switch between light and dark"
          title="Switch between light and dark"
          onClick={switchTheme}
        >
          <Icon name="theme" />
        </button>
      </div>
      <div class="progress" aria-hidden="true">
        {END_STATES.map(
          one => bar[one] > 0 && <i key={one} class={one} style={{ width: share(bar[one], bar.total) }} />,
        )}
      </div>
    </header>
  )
}
