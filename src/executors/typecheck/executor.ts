import type { Execution, Executor } from '../../engine/executor.js'
import type { Projects, Specification } from '../../engine/project.js'
import type { ParsedFile, ParseTerms } from '../../model/parsed-file.js'
import { checkProject } from './check-project.js'

/** The pool `typescript`. It holds nothing between runs: the checker's own incremental file makes the next run fast. */
export class TypecheckExecutor implements Executor {
  constructor(
    private readonly workspace: Projects,
    private readonly parse: (specification: Specification, terms: ParseTerms) => Promise<ParsedFile>,
  ) {}

  async execute({ specifications, method, sink, cancel, termsOf, filtersOf }: Execution): Promise<void> {
    // One at a time, because a checker can take gigabytes.
    for (const project of new Set(specifications.map(one => one.project))) {
      if (cancel.aborted) return
      const { config } = termsOf(project)
      await checkProject({
        project,
        method,
        cancel,
        projects: this.workspace.projects,
        specifications: specifications.filter(one => one.project === project),
        parse: specification => this.parse(specification, { config, filters: filtersOf(specification) }),
        emit: events => sink.emit(project, events),
      })
    }
  }

  async close(): Promise<void> {}
}
