import type { Task } from '../model/task.js'
import { StateCompatibility } from './compat/state.js'
import { type TestCase, type TestModule, type TestSuite, viewOf } from './reported-tasks.js'
import type { TestProject } from './test-project.js'

/** A task as reporters see it. */
export type ReportedEntity = TestCase | TestSuite | TestModule

/** The tasks of every file as its latest run left them, and the unhandled errors of the latest run. */
export class RunState extends StateCompatibility {
  /** The reported task that shows a raw task. */
  getReportedEntity(task: Task): ReportedEntity | undefined {
    const project = task && (this.projectOf(task) as TestProject | undefined)
    return project && viewOf(task, project)
  }

  /** The reported task with this id. */
  getReportedEntityById(taskId: string): ReportedEntity | undefined {
    const task = this.idMap.get(taskId)
    return task && this.getReportedEntity(task)
  }

  /** The modules of all files, or of those at some paths. */
  getTestModules(paths?: string[]): TestModule[] {
    return this.getFiles(paths).map(file => this.getReportedEntity(file) as TestModule)
  }
}
