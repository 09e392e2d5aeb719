import type { PageModule, PageState, PageTask } from '../../model/results-page.js'

/** A task is shown if it meets all three. */
export interface Filter {
  /** Each word must be somewhere in the names from the project down to the test. */
  text: string
  /** Without any, every state is shown. */
  states: (PageState | 'flaky')[]
  tag: string
}

export const NO_FILTER: Filter = { text: '', states: [], tag: '' }

/** One line of the tree. */
export interface Row {
  task: PageTask
  kind: 'project' | 'module' | 'suite' | 'test'
  depth: number
  /** Left out when there is nothing to open. */
  isOpen?: boolean
}

const KINDS_BY_LEVEL = ['project', 'module'] as const
const STATES_BY_WEIGHT: PageState[] = ['running', 'failed', 'pending', 'passed']

export function isFiltering({ text, states, tag }: Filter): boolean {
  return text.trim() !== '' || states.length > 0 || tag !== ''
}

export function projectId(name: string): string {
  return `project:${name}`
}

function hasAll(name: string, words: string[]): boolean {
  const text = name.toLowerCase()
  for (const word of words) if (!text.includes(word)) return false
  return true
}

function projectsOf(modules: PageModule[]): PageTask[] {
  return [...new Set(modules.map(module => module.project))].map(name => {
    const children = modules.filter(module => module.project === name)
    const state = STATES_BY_WEIGHT.find(one => children.some(module => module.state === one)) ?? 'skipped'
    return { id: projectId(name), name: name || 'root', state, children }
  })
}

/**
 * The lines of the tree, and how many tests meet the filter. `opened` holds what the user opened or closed;
 * otherwise projects, failures and what a filter finds are open.
 */
export function rowsOf(
  modules: PageModule[],
  filter: Filter,
  opened: ReadonlyMap<string, boolean>,
): { rows: Row[]; matches: number } {
  const rows: Row[] = []
  const isFiltered = isFiltering(filter)
  const top = modules.some(module => module.project) ? 0 : 1
  let matches = 0

  const meets = ({ name, state, tags, isFlaky }: PageTask, words: string[]): boolean =>
    (filter.states.length === 0 ||
      filter.states.includes(state) ||
      Boolean(isFlaky && filter.states.includes('flaky'))) &&
    (!filter.tag || Boolean(tags?.includes(filter.tag))) &&
    hasAll(name, words)

  const visit = (task: PageTask, level: number, wanted: string[]): boolean => {
    const depth = level - top
    if (!task.children) {
      if (!meets(task, wanted)) return false
      rows.push({ task, kind: 'test', depth })
      matches++
      return true
    }
    const words = wanted.filter(word => !hasAll(task.name, [word]))
    const row: Row = { task, kind: KINDS_BY_LEVEL[level] ?? 'suite', depth }
    const index = rows.length
    rows.push(row)
    const isOpen = opened.get(task.id) ?? (isFiltered || level === 0 || task.state === 'failed')
    let hasMatch = false
    if (isOpen || isFiltered) for (const child of task.children) hasMatch = visit(child, level + 1, words) || hasMatch
    // A file that fails to load, or a suite whose hook fails, has no failed test to stand for it.
    const standsAlone = task.children.length === 0 || (task.errors ?? task.unhandled) !== undefined
    const isShown = !isFiltered || hasMatch || (standsAlone && meets(task, words))
    const canOpen = isFiltered ? hasMatch : task.children.length > 0
    if (canOpen) row.isOpen = isOpen
    // A filter visits the children of a closed row too, to count its matches.
    if (!isShown) rows.length = index
    else if (!isOpen) rows.length = index + 1
    return isShown
  }

  const words = filter.text
    .toLowerCase()
    .split(/\s+/)
    .filter(word => word && word !== '>')
  for (const task of top === 0 ? projectsOf(modules) : modules) visit(task, top, words)
  return { rows, matches }
}
