import { existsSync, realpathSync } from 'node:fs'
import { normalize, relative } from 'pathe'
import { checkedFiles } from '../../engine/checked-files.js'
import type { Project, Specification } from '../../engine/project.js'
import { poolsOfTestFile } from '../../engine/test-files.js'
import type { RunEvent, TestExecutionMethod } from '../../model/events.js'
import type { ParsedFile } from '../../model/parsed-file.js'
import { serializeError } from '../../text/serialize-error.js'
import { runChecker } from './checker.js'
import { CHECKER_PACKAGES } from './command.js'
import type { CheckerOutput } from './output.js'
import { markAsTypeTests, toTestError, verdictEvents } from './verdicts.js'

/** One run of a project's checker, for some of its type tests. */
export interface Check {
  project: Project
  specifications: readonly Specification[]
  method: TestExecutionMethod
  cancel: AbortSignal
  emit: (events: RunEvent[]) => void
  /** Reads the tests of a file from its text. */
  parse: (specification: Specification) => Promise<ParsedFile>
  /** Every project of the instance. */
  projects: readonly Project[]
}

/** The errors of type tests that this run leaves out belong to those tests, not to the sources. */
function sourceErrorEvents({ project, projects, specifications }: Check, { errors }: CheckerOutput): RunEvent[] {
  if (project.config.typecheck.ignoreSourceErrors) return []
  const isTypeTest = (path: string): boolean =>
    specifications.some(({ moduleId }) => moduleId === path) ||
    projects.some(({ config }) => poolsOfTestFile(config, path).includes(specifications[0].pool))
  const paths = new Set(errors.map(error => error.filePath))
  const sources = new Set([...paths].filter(path => !isTypeTest(path)))
  return errors
    .filter(error => sources.has(error.filePath))
    .map(error => ({ type: 'unhandled-error', kind: 'Unhandled Source Error', error: toTestError(error) }))
}

function warnOfUnchecked({ project }: Check, parsed: ParsedFile[], { files }: CheckerOutput): void {
  const { checker, build } = project.config.typecheck
  // No other checker is asked to list its files, and a build lists none that are up to date.
  if (!CHECKER_PACKAGES.has(checker) || build) return
  const isUnchecked = (path: string): boolean =>
    !files.has(path) && existsSync(path) && !files.has(normalize(realpathSync(path)))
  const unchecked = parsed
    .filter(({ file }) => !file.result && isUnchecked(file.filepath))
    .map(({ file }) => relative(project.config.root, file.filepath))
  if (unchecked.length > 0)
    project.output.warn(`The tsconfig does not include these type tests, so they cannot fail: ${unchecked.join(', ')}`)
}

async function collect(specification: Specification, { parse, emit }: Check): Promise<ParsedFile> {
  const parsed = await parse(specification)
  markAsTypeTests(parsed.file)
  emit([{ type: 'collected', file: parsed.file }])
  return parsed
}

/** Reads the tests from the files' text while the checker runs, then gives each its verdict. No code of theirs runs. */
export async function checkProject(check: Check): Promise<void> {
  const { project, specifications, method, cancel, emit } = check
  const startTime = Date.now()
  const checking = method === 'run' ? runChecker(project.config, cancel).catch((error: Error) => error) : undefined
  const parsed = await Promise.all(specifications.map(specification => collect(specification, check)))
  const outcome = await checking
  const measurements = { prepareDuration: Date.now() - startTime }
  if (outcome instanceof Error && !cancel.aborted) {
    // The message says all that a user can act on.
    const error = { ...serializeError(outcome), stack: `${outcome.name}: ${outcome.message}` }
    emit(parsed.map(({ file }) => ({ type: 'lost', fileId: file.id, error })))
  } else if (outcome && !(outcome instanceof Error)) {
    checkedFiles.set(project, outcome.files)
    warnOfUnchecked(check, parsed, outcome)
    for (const { file, extents } of parsed)
      emit(
        verdictEvents(
          file,
          extents,
          outcome.errors.filter(error => error.filePath === file.filepath),
          startTime,
        ),
      )
    emit(sourceErrorEvents(check, outcome))
  }
  emit(parsed.map(({ file }) => ({ type: 'finished', fileId: file.id, measurements })))
}
