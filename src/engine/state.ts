import type { TestCase, TestModule, TestSuite } from '../api/reported-tasks.js'
import type { TaskResultPack } from '../api/reporter.js'
import type { TestProject } from '../api/test-project.js'
import type { SerializedError } from '../model/error.js'
import type { AsyncLeak, UserConsoleLog } from '../model/events.js'
import { walkTasks } from '../model/task-tree.js'
import type { StoredRuns } from '../model/stored-runs.js'
import type { File, Task } from '../model/task.js'
import { serializeError } from '../text/serialize-error.js'
import type { OnUnhandledErrorCallback } from '../config/option-types.js'

/** A task as reporters see it. */
export type ReportedEntity = TestCase | TestSuite | TestModule

/** The latest raw tasks of every file, and the unhandled errors of the latest run. */
export class RunState {
  /** The files at each path, one for each project. */
  readonly filesMap = new Map<string, File[]>()
  /** Every task by its id. */
  readonly idMap = new Map<string, Task>()
  /** The unhandled errors of the latest run. */
  readonly errorsSet = new Set<unknown>()
  /** What `detectAsyncLeaks` found in the latest run. */
  readonly leakSet = new Set<AsyncLeak>()
  /** What `mergeReports` has read. */
  blobs?: StoredRuns
  /** The milliseconds that transforms took in the latest run. */
  transformTime = 0
  readonly #projects = new WeakMap<File, TestProject>()

  constructor(
    private readonly viewOf: (task: Task, project: TestProject) => ReportedEntity,
    /** Sees each unhandled error, and drops it by returning `false`. */
    public onUnhandledError?: OnUnhandledErrorCallback,
  ) {}

  /** The reported task that shows a raw task. */
  getReportedEntity(task: Task): ReportedEntity | undefined {
    const project = task && this.#projects.get(task.file)
    return project && this.viewOf(task, project)
  }

  /** The reported task with this id. */
  getReportedEntityById(taskId: string): ReportedEntity | undefined {
    const task = this.idMap.get(taskId)
    return task && this.getReportedEntity(task)
  }

  /** The raw tasks of all files, or of those at some paths. */
  getFiles(paths?: string[]): File[] {
    return paths ? paths.flatMap(path => this.filesMap.get(path) ?? []) : [...this.filesMap.values()].flat()
  }

  /** The modules of all files, or of those at some paths. */
  getTestModules(paths?: string[]): TestModule[] {
    return this.getFiles(paths).map(file => this.getReportedEntity(file) as TestModule)
  }

  /** The paths of all files. */
  getFilepaths(): string[] {
    return [...this.filesMap.keys()]
  }

  /** The same as `getFilepaths`. */
  getPaths(): string[] {
    return this.getFilepaths()
  }

  /** The paths of the files that failed in their latest run. */
  getFailedFilepaths(): string[] {
    return [
      ...new Set(
        this.getFiles()
          .filter(file => file.result?.state === 'fail')
          .map(file => file.filepath),
      ),
    ]
  }

  /** How many tests failed in the latest run of their file. */
  getCountOfFailedTests(): number {
    let count = 0
    for (const task of this.idMap.values()) if (task.type === 'test' && task.result?.state === 'fail') count++
    return count
  }

  /** The errors of the latest run that belong to no test. */
  getUnhandledErrors(): SerializedError[] {
    return [...this.errorsSet] as SerializedError[]
  }

  /** Records an error that belongs to no test. `type` is the heading that it gets in reports. */
  catchError(thrown: unknown, type: string): void {
    if (thrown instanceof AggregateError) return thrown.errors.forEach(one => this.catchError(one, type))
    this.addError(serializeError(thrown), type)
  }

  /** Forgets the unhandled errors and leaks. */
  clearErrors(): void {
    this.errorsSet.clear()
    this.leakSet.clear()
  }

  /** Stores the task trees of files in place of those of their earlier runs. */
  collectFiles(project: TestProject, files: File[] = []): void {
    for (const file of files) {
      const earlier = this.idMap.get(file.id)
      if (earlier) this.#forgetTasks(earlier)
      this.filesMap.set(file.filepath, [...this.getFiles([file.filepath]).filter(other => other.id !== file.id), file])
      this.#projects.set(file, project)
      this.#index(file, file)
    }
  }

  /** Stores new results, and tells no reporter. */
  updateTasks(packs: readonly TaskResultPack[]): void {
    for (const [id, result, meta] of packs) {
      const task = this.idMap.get(id)
      if (!task) continue
      task.result = result
      task.meta = meta ?? task.meta
      if (result?.state === 'skip' && task.mode === 'run') task.mode = 'skip'
    }
  }

  /** Adds console output to its task. */
  updateUserLog(log: UserConsoleLog): void {
    const task = log.taskId === undefined ? undefined : this.idMap.get(log.taskId)
    if (task) (task.logs ??= []).push(log)
  }

  /** @internal */
  addError(error: SerializedError, type: string): void {
    const typed = Object.assign(error, { type })
    if (this.onUnhandledError?.(typed) !== false) this.errorsSet.add(typed)
  }

  /** @internal */
  removeFile(path: string): void {
    for (const file of this.getFiles([path])) this.#forgetTasks(file)
    this.filesMap.delete(path)
  }

  #index(task: Task, file: File): void {
    task.file = file
    this.idMap.set(task.id, task)
    if (task.type !== 'suite') return
    for (const child of task.tasks) {
      if (task !== file) child.suite = task
      else if (child.suite) child.suite = undefined
      this.#index(child, file)
    }
  }

  #forgetTasks(task: Task): void {
    for (const { id } of walkTasks(task)) this.idMap.delete(id)
  }
}
