import { plainError, type SerializedError } from '../model/error.js'
import { NO_FILES_CODE } from '../model/outcome.js'
import { remember } from '../model/remember.js'
import type { File } from '../model/task.js'
import { type Failure, failuresIn, notRun, unhandledFailure } from './outcome.js'
import type { Project, Specification } from './project.js'

/** Checks what a run gave against what it was asked for, so that no fault of an executor can make it green. */
export class RunLedger {
  /** The files that have ended, each with the specification that asked for it. */
  readonly ended = new Map<File, Specification>()
  /** By path, the specifications that have had no end. */
  readonly #open = new Map<string, Specification[]>()

  constructor(readonly specifications: readonly Specification[]) {
    for (const specification of specifications)
      remember(this.#open, specification.moduleId, () => []).push(specification)
  }

  /** A custom pool may give a file an id of its own, or report a file that nobody asked for. */
  end(file: File, project: Project): Specification {
    const open = this.#open.get(file.filepath) ?? []
    const candidates = open.filter(one => one.project === project)
    const asked = candidates.find(({ taskId }) => taskId === file.id) ?? candidates[0]
    if (asked) open.splice(open.indexOf(asked), 1)
    const specification = asked ?? project.createSpecification(file.filepath, undefined, file.pool)
    this.ended.set(file, specification)
    return specification
  }

  /** What failed inside the files. */
  failuresInFiles(): Failure[] {
    return [...this.ended].flatMap(([file, { project }]) => failuresIn(file, project))
  }

  /** The files that were asked for and gave nothing. */
  missing(): Failure[] {
    return [...this.#open.values()].flat().map(notRun)
  }

  /** Finds the file and the test of an unhandled error. Without its project, any file at the path will do. */
  attribute(error: SerializedError, origin: Project | undefined): Failure {
    const candidates = [...this.ended].filter(([, { project }]) => !origin || project === origin)
    const failure = unhandledFailure(
      error,
      candidates.map(([file]) => file),
      origin,
    )
    return failure.task ? { ...failure, project: this.ended.get(failure.task.file)!.project } : failure
  }
}

export function noFilesFailure(mode: string): Failure {
  return { kind: 'not-run', error: { ...plainError(`No ${mode} files found`), code: NO_FILES_CODE } }
}
