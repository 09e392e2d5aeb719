import { plainError, type SerializedError } from '../model/error.js'
import type { FailureKind, TestRunEndReason } from '../model/outcome.js'
import { relativePath } from '../model/relative-path.js'
import { isFile, isFlaky, namesOf, walkTasks, walkTests } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import type { Project, Specification } from './project.js'

/** One reason why a run is not green. */
export interface Failure {
  kind: FailureKind
  error: SerializedError
  task?: Task | undefined
  project?: Project | undefined
  /** The file that was asked for and gave nothing. */
  specification?: Specification
}

/** How a run went. The exit code, the reporters and callers all read this, and judge nothing themselves. */
export interface Outcome {
  ok: boolean
  reason: TestRunEndReason
  failures: Failure[]
  files: File[]
}

/** The kinds of the unhandled errors that Tutti itself reports, by their heading. */
const KINDS: Record<string, FailureKind | undefined> = {
  'Unhandled Reporter Error': 'reporter',
  'Unhandled Source Error': 'type',
  'Teardown Error': 'teardown',
}

export function outcomeOf(files: File[], failures: Failure[], isInterrupted: boolean): Outcome {
  const reason = isInterrupted ? 'interrupted' : failures.length > 0 ? 'failed' : 'passed'
  return { ok: reason === 'passed', reason, failures, files }
}

function kindOf(task: Task): FailureKind {
  if (task.meta?.typecheck) return 'type'
  return isFile(task) ? 'module' : task.type
}

/** A suite that has failed only through its children is no failure of its own. */
export function hasFailedItself(task: Task): boolean {
  if (task.result?.state !== 'fail') return false
  if (task.type === 'test' || task.result.errors?.length) return true
  return !task.tasks.some(child => child.result?.state === 'fail')
}

function slowImports(file: File, project: Project): Failure[] {
  const { failOnDanger, thresholds } = project.globalConfig.experimental.importDurations
  if (!failOnDanger) return []
  const slow = Object.entries(file.importDurations ?? {}).find(([, { totalTime }]) => totalTime >= thresholds.danger)
  if (!slow) return []
  const path = relativePath(project.config.root, slow[0])
  const error = plainError(`Importing ${path} took longer than the danger threshold of ${thresholds.danger}ms.`)
  return [{ kind: 'threshold', error, task: file, project }]
}

function flakyFailure(task: Task, project: Project): Failure {
  const name = [task.file.name, ...namesOf(task)].join(' > ')
  const error = plainError(`${name} passed only on attempt ${task.result!.retryCount! + 1}, and "failOnFlaky" is on.`)
  return { kind: 'flaky', error, task, project }
}

/** What failed in a file that has ended. If nothing did, it must also have run whole. */
export function failuresIn(file: File, project: Project): Failure[] {
  const tasks = walkTasks(file)
  const failures = tasks.filter(hasFailedItself).map((task): Failure => {
    const error = task.result!.errors?.[0] ?? plainError(`${task.name} failed.`)
    return { kind: kindOf(task), error, task, project }
  })
  if (failures.length === 0 && tasks.some(task => task.unreached === 'stopped'))
    failures.push({ kind: 'not-run', error: plainError(`${file.name} did not run to its end.`), task: file, project })
  const flaky = project.config.failOnFlaky ? tasks.filter(isFlaky).map(task => flakyFailure(task, project)) : []
  return [...failures, ...flaky, ...slowImports(file, project)]
}

export function notRun(specification: Specification): Failure {
  const { project, moduleId } = specification
  const owner = project.name && ` of the project "${project.name}"`
  const error = plainError(`${relativePath(project.config.root, moduleId)}${owner} did not run.`)
  return { kind: 'not-run', error, project, specification }
}

/** An unhandled error, with the test or file among `candidates` that was running at the time. */
export function unhandledFailure(error: SerializedError, candidates: File[], project: Project | undefined): Failure {
  const file = candidates.findLast(one => one.filepath === error?.VITEST_TEST_PATH)
  const test = file && walkTests(file).findLast(one => one.name === error.VITEST_TEST_NAME && one.result?.startTime)
  return { kind: KINDS[String(error?.type)] ?? 'unhandled', error, task: test ?? file, project }
}
