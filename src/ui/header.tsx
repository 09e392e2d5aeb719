import type { VNode } from 'preact'
import type { PageRun, PageState } from '../model/results-page.js'
import { capitalize, formatCount, formatDuration, share } from './format.js'
import { Icon } from './icon.js'
import { linkTo, type Route, VIEWS } from './route.js'
import type { Store } from './store.js'
import { switchTheme } from './theme.js'
import { END_STATES, type Totals } from './totals.js'

/** The page may hold failures from before the latest run. */
function statusOf({ status, duration }: PageRun, { tests, testCount, failedModules }: Totals): [PageState, string] {
  switch (status) {
    case 'idle':
      return ['pending', 'Waiting']
    case 'running':
      return [
        'running',
        `Running ${formatCount(testCount - tests.running - tests.pending)} of ${formatCount(testCount)}`,
      ]
    case 'interrupted':
      return ['skipped', 'Cancelled']
    default: {
      const state = failedModules.length > 0 ? 'failed' : status
      return [state, `${capitalize(state)} · ${formatDuration(duration)}`]
    }
  }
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
      {store.results.run.status === 'running' ? (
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
  const { run, coverage } = store.results
  const [state, status] = statusOf(run, totals)
  return (
    <header>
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
          one =>
            totals.tests[one] > 0 && (
              <i key={one} class={one} style={{ width: share(totals.tests[one], totals.testCount) }} />
            ),
        )}
      </div>
    </header>
  )
}
