import type { VNode } from 'preact'
import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { PageNode, PageResults } from '../../model/page-results.js'
import { capitalize, counted, formatCount } from '../format.js'
import { Icon } from '../icon.js'
import { linkToTask } from '../task-links.js'
import { END_STATES, type Totals } from '../totals.js'
import { type Filter, isFiltering, NO_FILTER, projectId, rowsOf } from './rows.js'
import { Tree } from './tree.js'

interface ExplorerProps {
  results: PageResults
  totals: Totals
  selected: PageNode | undefined
  filter: Filter
  onFilter: (filter: Filter) => void
}

function ancestorsOf({ parent, module }: PageNode): string[] {
  return parent ? [parent.task.id, ...ancestorsOf(parent)] : [projectId(module.project)]
}

/** The search, the filters and the tree. */
export function Explorer({ results, totals, selected, filter, onFilter }: ExplorerProps): VNode {
  const [opened, setOpened] = useState(new Map<string, boolean>())
  const search = useRef<HTMLInputElement>(null)
  const { rows, matches } = useMemo(() => rowsOf(totals.modules, filter, opened), [totals, filter, opened])
  // The chosen tag stays in the list when no test has it any more, so that it can be given up.
  const tags = filter.tag && !totals.tags.includes(filter.tag) ? [...totals.tags, filter.tag] : totals.tags
  const open = (ids: string[], isOpen: boolean): void =>
    setOpened(before => new Map([...before, ...ids.map(id => [id, isOpen] as const)]))
  const change = (part: Partial<Filter>): void => {
    // What a filter finds must not hide in a suite that was closed before.
    setOpened(new Map([...opened].filter(([, isOpen]) => isOpen)))
    onFilter({ ...filter, ...part })
  }
  const toggle = (state: Filter['states'][number]): void =>
    change({
      states: filter.states.includes(state) ? filter.states.filter(one => one !== state) : [...filter.states, state],
    })

  useLayoutEffect(() => selected && open(ancestorsOf(selected), true), [selected?.task.id])
  useEffect(() => {
    const focusSearch = (event: KeyboardEvent): void => {
      if (event.key !== '/' || event.target === search.current) return
      event.preventDefault()
      search.current?.select()
    }
    addEventListener('keydown', focusSearch)
    return () => removeEventListener('keydown', focusSearch)
  }, [])

  return (
    <aside aria-label="Tests">
      <div class="filters">
        <input
          ref={search}
          type="search"
          aria-label="Search tests"
          aria-keyshortcuts="/"
          placeholder="Search (press /)"
          value={filter.text}
          onInput={event => change({ text: event.currentTarget.value })}
          onKeyDown={event => event.key === 'ArrowDown' && document.getElementById('tree')?.focus()}
        />
        {tags.length > 0 && (
          <select aria-label="Tag" value={filter.tag} onChange={event => change({ tag: event.currentTarget.value })}>
            <option value="">All tags</option>
            {tags.map(tag => (
              <option key={tag} value={tag}>
                {tag}
              </option>
            ))}
          </select>
        )}
        <div class="chips" role="group" aria-label="States">
          {END_STATES.map(state => (
            <button key={state} aria-pressed={filter.states.includes(state)} onClick={() => toggle(state)}>
              <Icon name={state} />
              {capitalize(state)} <small>{formatCount(totals.tests[state])}</small>
            </button>
          ))}
          {(totals.flakyCount > 0 || filter.states.includes('flaky')) && (
            <button aria-pressed={filter.states.includes('flaky')} onClick={() => toggle('flaky')}>
              <Icon name="flaky" />
              Flaky <small>{formatCount(totals.flakyCount)}</small>
            </button>
          )}
          {isFiltering(filter) && (
            <button class="plain" onClick={() => change(NO_FILTER)}>
              Clear filters
            </button>
          )}
        </div>
      </div>
      <Tree
        linkOf={id => linkToTask(results.nodes.get(id)!)}
        rows={rows}
        selectedId={selected?.task.id}
        onOpen={(id, isOpen) => open([id], isOpen)}
      />
      <footer aria-live="polite">
        {isFiltering(filter)
          ? `${formatCount(matches)} of ${counted(totals.testCount, 'test')}`
          : `${counted(totals.testCount, 'test')} in ${counted(totals.modules.length, 'file')}`}
      </footer>
    </aside>
  )
}
