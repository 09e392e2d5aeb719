import { NO_FILES_CODE } from '../model/outcome.js'
import { remember } from '../model/remember.js'
import type { File } from '../model/task.js'
import type { Failure } from './outcome.js'
import type { Specification } from './project.js'
import { StandingFile } from './standing-file.js'

/** Something that can be done again, which ends the failures that came of it. */
export type Topic = 'run' | 'config' | 'coverage' | `${'file' | 'setup' | 'types'} ${string}`

/** What a run that has ended tells the standing verdict, beyond the results of its files. */
export interface RunSummary {
  specifications: readonly Specification[]
  /** The files that ended, each with the specification that asked for it. */
  ended: ReadonlyMap<File, Specification>
  /** The failures that are in no file's tree. */
  failures: Failure[]
  /** Whether it was cancelled, or ended by an error which is among the failures. */
  wasStopped: boolean
  /** How much of the suite the coverage thresholds were judged by, if they were. */
  judged: 'whole' | 'part' | undefined
}

function topicsOf({ kind, project }: Failure, specifications: readonly Specification[]): Topic[] {
  if (kind === 'setup') return [`setup ${project?.name}`]
  if (kind === 'type' && project) return [`types ${project.name}`]
  if (kind === 'threshold') return ['coverage']
  if (kind === 'config') return ['config']
  const suspects = kind === 'unhandled' ? specifications.filter(one => !project || one.project === project) : []
  return suspects.length > 0 ? suspects.map(({ taskId }): Topic => `file ${taskId}`) : ['run']
}

/** The verdict over all runs of an instance. A failure stays until what caused it runs again or is deleted. */
export class Standing {
  /** Called after each change, but for those in the middle of a run. */
  readonly listeners = new Set<() => void>()
  readonly #files = new Map<string, StandingFile>()
  /** The failures that belong to no file, each with what must be done again to end it. */
  readonly #loose = new Map<Failure, Set<Topic>>()
  #run = 0
  #hasWholeCoverage = false
  #takesThresholds = true

  get files(): StandingFile[] {
    return [...this.#files.values()]
  }

  get failures(): Failure[] {
    return [...this.#loose.keys(), ...this.files.flatMap(file => file.failures)]
  }

  /** Whether a file at this path has been asked for. */
  has(path: string): boolean {
    return this.files.some(({ specification }) => specification.moduleId === path)
  }

  /** A file that has no result yet counts as not run from here on. */
  beginRun(specifications: readonly Specification[], allTestsRun: boolean): void {
    this.#run++
    // To look for every file would cost a large suite more than a small rerun takes.
    this.#drop(file => (allTestsRun || file.failures.length > 0) && file.isDeleted)
    for (const specification of specifications) this.#entryOf(specification)
  }

  endFile(specification: Specification, file: File): void {
    this.#entryOf(specification).take(file, this.#run)
  }

  endRun({ specifications, ended, failures, wasStopped, judged }: RunSummary): void {
    const done = new Set<Topic>(['run'])
    for (const [file, { taskId, pool, project }] of ended) {
      this.#files.get(taskId)?.reviewStrays(file)
      if (file.unreached === 'stopped') continue
      done.add(`file ${taskId}`)
      if (pool === 'typescript') done.add(`types ${project.name}`)
    }
    // The coverage of a few files says nothing about thresholds that the whole suite was judged by.
    this.#takesThresholds = judged !== 'part' || !this.#hasWholeCoverage
    this.#hasWholeCoverage ||= judged === 'whole'
    if (judged && this.#takesThresholds) done.add('coverage')
    this.#redo(done)
    for (const failure of failures) {
      const { task, specification } = failure
      if (task) this.#entryOf(ended.get(task.file)!).addStray(failure, task)
      else if (!specification) this.#addLoose(failure, specifications)
      else if (!wasStopped) this.#entryOf(specification).markMissing()
    }
    this.#notify()
  }

  /** Takes a failure that came outside a run, or after its end. */
  add(failure: Failure): void {
    this.#addLoose(failure, [])
    this.#notify()
  }

  redo(topic: Topic): void {
    this.#redo(new Set([topic]))
  }

  forget(path: string): void {
    this.#drop(({ specification }) => specification.moduleId === path)
    this.#notify()
  }

  /** Keeps the results of the files that a new config still has. `successorOf` gives each its new specification. */
  adopt(successorOf: (specification: Specification) => Specification | undefined): void {
    this.#loose.clear()
    this.#hasWholeCoverage = false
    this.#takesThresholds = true
    for (const [id, file] of this.#files) {
      const successor = successorOf(file.specification)
      if (successor?.taskId === id) file.moveTo(successor)
      else this.#files.delete(id)
    }
    this.#notify()
  }

  #entryOf(specification: Specification): StandingFile {
    return remember(this.#files, specification.taskId, () => new StandingFile(specification))
  }

  #addLoose(failure: Failure, specifications: readonly Specification[]): void {
    if (failure.kind === 'threshold' && !this.#takesThresholds) return
    // A filter that matches nothing says nothing about the tests that have run.
    if (failure.error?.code === NO_FILES_CODE && this.#files.size > 0) return
    this.#loose.set(failure, new Set(topicsOf(failure, specifications)))
  }

  #redo(topics: ReadonlySet<Topic>): void {
    for (const [failure, awaited] of this.#loose) {
      for (const topic of awaited) if (topics.has(topic)) awaited.delete(topic)
      if (awaited.size === 0) this.#loose.delete(failure)
    }
  }

  #drop(isGone: (file: StandingFile) => boolean): void {
    const ids = [...this.#files].filter(([, file]) => isGone(file)).map(([id]) => id)
    for (const id of ids) this.#files.delete(id)
    this.#redo(new Set(ids.map((id): Topic => `file ${id}`)))
  }

  #notify(): void {
    for (const listener of this.listeners) listener()
  }
}
