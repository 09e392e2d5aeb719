import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useMemo, useReducer } from 'preact/hooks'
import { CoverageView } from './coverage/coverage-view.js'
import { DoctorView } from './diagnosis/doctor-view.js'
import { Header } from './header.js'
import { useRoute } from './route.js'
import type { Connection, Store } from './store.js'
import { Overview } from './task/overview.js'
import { TaskView } from './task/task-view.js'
import { findSubject } from './task-links.js'
import { TimeView } from './time/time-view.js'
import { totalsOf } from './totals.js'
import { Explorer } from './tree/explorer.js'
import { useFilter } from './tree/use-filter.js'

const NOTICES: Partial<Record<Connection, string>> = {
  lost: 'The connection is lost. These results may be out of date; the page catches up when the server is back.',
  refused: 'The server no longer accepts this page. Open the address that Tutti printed last.',
}

export function App({ store }: { store: Store }): VNode {
  const [, refresh] = useReducer<number, void>(count => count + 1, 0)
  const [filter, setFilter] = useFilter()
  const { view, subject } = useRoute()
  const { results, version, title } = store
  const totals = useMemo(() => totalsOf(results), [version])
  const notice = NOTICES[store.connection] ?? store.problem
  const node = useMemo(() => findSubject(results, subject ?? ''), [version, subject])
  useLayoutEffect(() => void (store.onChange = refresh), [])
  useEffect(
    () =>
      void (document.title = `${totals.tests.failed > 0 ? `(${totals.tests.failed} failed) ` : ''}${title} · Tutti`),
    [totals],
  )
  return (
    <>
      <Header store={store} totals={totals} view={view} />
      {notice && (
        <p class="notice" role="alert">
          {notice}
        </p>
      )}
      {view === 'tests' && (
        <div class="split">
          <Explorer results={results} totals={totals} selected={node} filter={filter} onFilter={setFilter} />
          <main key={subject} tabIndex={-1}>
            {node ? (
              <TaskView store={store} node={node} />
            ) : (
              <Overview store={store} totals={totals} missing={subject} />
            )}
          </main>
        </div>
      )}
      {view === 'timeline' && <TimeView results={results} selected={node?.module} />}
      {view === 'doctor' && <DoctorView store={store} />}
      {view === 'coverage' && <CoverageView results={results} path={subject} />}
    </>
  )
}
