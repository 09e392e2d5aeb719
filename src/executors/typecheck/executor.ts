import type { Execution, Executor } from '../../engine/executor.js'
import { checkProject } from './check-project.js'

/** The pool `typescript`. It holds nothing between runs: the checker's own incremental file makes the next run fast. */
export const typecheckExecutor: Executor = {
  async execute({ specifications, method, sink, cancel }: Execution): Promise<void> {
    // One at a time, because a checker can take gigabytes.
    for (const project of new Set(specifications.map(one => one.project))) {
      if (cancel.aborted) return
      await checkProject({
        project,
        method,
        cancel,
        specifications: specifications.filter(one => one.project === project),
        emit: events => sink.emit(project, events),
      })
    }
  },
  close: () => Promise.resolve(),
}
