import type { TestCase, TestModule } from '../../api/reported-tasks.js'
import type { TestSpecification } from '../../api/test-specification.js'
import { type PageResults, walkPageTasks } from '../../model/page-results.js'
import type { PageProgress } from '../../model/results-page.js'
import { walkTests } from '../../model/task-tree.js'

/** Counts the tests of one run. Until a file is collected, it is taken to have as many as the page knows of. */
export class RunProgress {
  readonly counts: PageProgress = { failed: 0, passed: 0, skipped: 0, total: 0 }
  readonly #expected = new Map<string, number>()

  constructor(specifications: ReadonlyArray<TestSpecification>, { modules }: PageResults) {
    for (const { taskId, testIds } of specifications) {
      const known = modules.get(taskId)
      const tests = known ? [...walkPageTasks(known)].filter(task => !task.children) : []
      this.#expect(taskId, (testIds ?? tests).length)
    }
  }

  collected({ id, task }: TestModule): void {
    this.#expect(id, walkTests(task).filter(test => test.unreached !== 'filtered').length)
  }

  ended(testCase: TestCase): void {
    const { state } = testCase.result()
    if (state !== 'pending' && testCase.task.unreached !== 'filtered') this.counts[state]++
  }

  #expect(moduleId: string, count: number): void {
    this.counts.total += count - (this.#expected.get(moduleId) ?? 0)
    this.#expected.set(moduleId, count)
  }
}
