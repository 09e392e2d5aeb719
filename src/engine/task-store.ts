import type { OnUnhandledErrorCallback } from '../config/option-types.js'
import type { SerializedError } from '../model/error.js'
import { type AsyncLeak, CANCELLED_NOTE, type UserConsoleLog } from '../model/events.js'
import type { TaskResultPack } from '../model/pool-rpc.js'
import type { StoredRuns } from '../model/stored-runs.js'
import { walkTasks } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import { serializeError } from '../text/serialize-error.js'
import type { Project } from './project.js'

/** A file from a blob report keeps the label that it has. */
function addLabel({ meta }: File, project: Project | undefined): void {
  const label = meta.__vitest_label__ ?? project?.config.mergeReportsLabel
  if (label || project?.config.dialect.alwaysHasLabelKey) meta.__vitest_label__ = label
}

/** The latest raw tasks of every file, and the unhandled errors of the latest run. */
export class TaskStore {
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
  readonly #projects = new WeakMap<File, Project>()

  constructor(
    /** Sees each unhandled error, and drops it by returning `false`. */
    public onUnhandledError?: OnUnhandledErrorCallback,
  ) {}

  /** The raw tasks of all files, or of those at some paths. */
  getFiles(paths?: string[]): File[] {
    return paths ? paths.flatMap(path => this.filesMap.get(path) ?? []) : [...this.filesMap.values()].flat()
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
  collectFiles(project: Project, files: File[] = []): void {
    for (const file of files) {
      const earlier = this.idMap.get(file.id)
      if (earlier) this.#forgetTasks(earlier)
      this.filesMap.set(file.filepath, [...this.getFiles([file.filepath]).filter(other => other.id !== file.id), file])
      this.#projects.set(file, project)
      addLabel(file, project)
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
      if (task === task.file) addLabel(task.file, this.#projects.get(task.file))
      if (result?.state !== 'skip' || task.mode !== 'run') continue
      task.mode = 'skip'
      const hasSkippedItself = result.duration !== undefined && result.note !== CANCELLED_NOTE
      if (!hasSkippedItself) task.unreached = 'stopped'
    }
  }

  /** Adds console output to its task. */
  updateUserLog(log: UserConsoleLog): void {
    const task = log.taskId === undefined ? undefined : this.idMap.get(log.taskId)
    if (task) (task.logs ??= []).push(log)
  }

  /** @internal */
  projectOf(task: Task): Project | undefined {
    return this.#projects.get(task.file)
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
