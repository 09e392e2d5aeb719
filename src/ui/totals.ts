import type { PageResults } from '../model/page-results.js'
import type { PageModule, PageState } from '../model/results-page.js'

/** The states in which a test can end, in the order in which the page shows them. */
export const END_STATES = ['failed', 'passed', 'skipped'] as const

/** What the page works out again after each change of the results. */
export interface Totals {
  tests: Record<PageState, number>
  testCount: number
  /** Of those that passed. */
  flakyCount: number
  tags: string[]
  /** By project, then by path. */
  modules: PageModule[]
  failedModules: PageModule[]
}

const collator = new Intl.Collator('en', { numeric: true })

export function totalsOf({ nodes, modules }: PageResults): Totals {
  const tests = { failed: 0, passed: 0, skipped: 0, running: 0, pending: 0 }
  const tags = new Set<string>()
  let flakyCount = 0
  for (const { task } of nodes.values()) {
    if (task.children) continue
    tests[task.state]++
    if (task.isFlaky) flakyCount++
    if (task.tags) for (const tag of task.tags) tags.add(tag)
  }
  const sorted = [...modules.values()].sort(
    (a, b) => collator.compare(a.project, b.project) || collator.compare(a.name, b.name),
  )
  return {
    tests,
    flakyCount,
    testCount: Object.values(tests).reduce((sum, count) => sum + count),
    tags: [...tags].sort(),
    modules: sorted,
    failedModules: sorted.filter(module => module.state === 'failed'),
  }
}
