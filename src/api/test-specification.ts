import type { Pool } from '../config/pool-types.js'
import { toPattern } from '../config/values.js'
import type { SerializedTestSpecification, TestSpecificationOptions } from '../model/specification.js'
import type { TestModule } from './reported-tasks.js'
import type { TestProject } from './test-project.js'

/** A file to run, in one project and pool. `project.createSpecification` makes one. */
export class TestSpecification {
  /** The id that its module will have. */
  readonly taskId: string
  /** Lines of the file that select tests. */
  testLines: number[] | undefined
  /** Ids that select tests. */
  testIds: string[] | undefined
  /** Full names that select tests. */
  testNames: string[] | undefined
  /** Expressions over tags that select tests. */
  testTagsFilter: string[] | undefined
  #testNamePattern: RegExp | undefined

  constructor(
    /** The project that it runs in. */
    readonly project: TestProject,
    /** The file's absolute path. */
    readonly moduleId: string,
    /** The pool that runs it. */
    readonly pool: Pool,
    filters: TestSpecificationOptions = {},
    taskIdOverride?: string,
  ) {
    this.taskId = taskIdOverride ?? project.vitest.lifecycle.fileIds.idOf(project, moduleId, pool)
    this.testLines = filters.testLines
    this.testIds = filters.testIds
    this.testNames = filters.testNames
    this.testTagsFilter = filters.testTagsFilter
    this.testNamePattern = filters.testNamePattern
  }

  /** A pattern that selects tests by their full name. Text that is assigned to it is compiled. */
  get testNamePattern(): RegExp | undefined {
    return this.#testNamePattern
  }

  set testNamePattern(pattern: RegExp | string | undefined) {
    this.#testNamePattern = toPattern(pattern, 'testNamePattern')
  }

  /** Its module, once it has been queued, collected or parsed. */
  get testModule(): TestModule | undefined {
    return this.project.vitest.state.getReportedEntityById(this.taskId) as TestModule | undefined
  }

  /**
   * Its project.
   * @deprecated Use `project`.
   */
  get 0(): TestProject {
    return this.project
  }

  /**
   * Its file.
   * @deprecated Use `moduleId`.
   */
  get 1(): string {
    return this.moduleId
  }

  /**
   * Gives its project, then its file.
   * @deprecated Pools of the earlier form read a specification as a `[project, path]` pair.
   */
  *[Symbol.iterator](): Generator<any, undefined, void> {
    yield this.project
    yield this.moduleId
  }

  /** The specification as plain data. */
  toJSON(): SerializedTestSpecification {
    const { project, pool, testLines, testIds, testNamePattern, testTagsFilter, testNames } = this
    const names = testNames || project.config.dialect.alwaysSerializesTestNames ? { testNames } : {}
    return [
      { name: project.name, root: project.config.root },
      this.moduleId,
      { pool, testLines, testIds, testNamePattern, testTagsFilter, ...names },
    ]
  }
}
