import { stripVTControlCharacters } from 'node:util'
import { isAbsolute, relative } from 'pathe'
import { framesOf, nearestFrame } from '../api/printing/error.js'
import { hintFor } from '../api/printing/hints.js'
import { namesOf } from '../api/printing/layout.js'
import type { Vitest } from '../api/vitest.js'
import type { TestError } from '../model/error.js'
import type { TestPlace } from '../model/explanation.js'
import type { FailureKind, TestRunEndReason } from '../model/outcome.js'
import type { RunWarning } from '../model/run-warning.js'
import type { Task } from '../model/task.js'
import { describeAttempts, type JsonAttempt } from './attempts.js'
import { rerunCommand } from './terminal/rerun-command.js'

/** A line of the ndjson reporter for one failure. What does not apply is `null`, and no text has colour codes. */
export interface NdjsonFailure {
  /** Tells the lines apart. */
  type: 'failure'
  /** What kind of thing went wrong. */
  kind: FailureKind
  /** The path of the test file from the root. Without one, it is that of the nearest frame. */
  file: string | null
  /** The line in that file, from 1. */
  line: number | null
  /** The column, from 1. */
  column: number | null
  /** The names of its suites and its own, joined by ` > `. */
  name: string | null
  /** The name of its project, if that has one. */
  project?: string | undefined
  /** The message of its first error. */
  message: string
  /** The printed value that it wanted. */
  expected: string | null
  /** The printed value that it got. */
  actual: string | null
  /** The difference between the two. */
  diff: string | null
  /** The frames of the user's code, as `file:line:column`, from the innermost. */
  stack: string[]
  /** The messages of its further errors and of their causes, if it has any. */
  otherMessages?: string[] | undefined
  /** Each retry and repeat, if it ran more than once. */
  attempts?: JsonAttempt[] | undefined
  /** What usually mends such an error. */
  hint?: string | undefined
  /** The shell command that runs it again. */
  rerun: string | null
}

/** The last line of a run. */
export interface NdjsonEnd {
  /** Tells the lines apart. */
  type: 'end'
  /** Whether everything ran and passed. */
  ok: boolean
  /** How the run ended. */
  reason: TestRunEndReason
  /** How many files ran. */
  files: number
  /** How many tests passed. */
  passed: number
  /** How many failed. */
  failed: number
  /** How many were skipped, are not written yet, or were not reached. */
  skipped: number
  /** The tests that passed only on a retry. */
  flaky: (TestPlace & { attempts: JsonAttempt[] | undefined })[]
  /** The filters that selected nothing. */
  warnings: RunWarning[]
  /** In milliseconds. */
  duration: number
}

const plain = (text: unknown): string | null => (typeof text === 'string' ? stripVTControlCharacters(text) : null)

export const messageOf = (error: TestError): string => plain(error?.message) ?? String(error)

export function placeOf(task: Task, { config }: Vitest): TestPlace {
  const { filepath, projectName } = task.file
  const name = task === task.file ? null : namesOf(task).join(' > ')
  return { file: relative(config.root, filepath), name, ...(projectName && { project: projectName }) }
}

/** A cause may lead back to its error. */
function withCauses(errors: TestError[]): TestError[] {
  const all = new Set(errors)
  for (const error of all) if (error?.cause) all.add(error.cause)
  return [...all]
}

export function failureLine(vitest: Vitest, kind: FailureKind, errors: TestError[], task?: Task): NdjsonFailure {
  const { config } = vitest
  const [error] = errors
  const shown = (file: string): string => (isAbsolute(file) ? relative(config.root, file) : file)
  const frames = framesOf(error, config)
  const place = task && placeOf(task, vitest)
  const frame = task ? frames.find(({ file }) => shown(file) === place!.file) : nearestFrame(frames)
  const position = frame ?? task?.location
  const others = new Set(withCauses(errors).map(messageOf))
  others.delete(messageOf(error))
  const isComparison = error.diff !== undefined || error.showDiff === true
  return {
    type: 'failure',
    kind,
    file: place?.file ?? (frame ? shown(frame.file) : null),
    line: position?.line ?? null,
    column: position?.column ?? null,
    name: place?.name ?? null,
    project: place?.project,
    message: messageOf(error),
    expected: isComparison ? plain(error.expected) : null,
    actual: isComparison ? plain(error.actual) : null,
    diff: plain(error.diff),
    stack: frames.map(({ file, line, column }) => `${shown(file)}:${line}:${column}`),
    otherMessages: others.size > 0 ? [...others] : undefined,
    attempts: task && describeAttempts(task, messageOf),
    hint: hintFor(error),
    rerun: task ? rerunCommand(kind === 'unhandled' ? task.file : task, vitest) : null,
  }
}

export const END_OF_NO_RUN: NdjsonEnd = {
  type: 'end',
  ok: false,
  reason: 'failed',
  files: 0,
  passed: 0,
  failed: 0,
  skipped: 0,
  flaky: [],
  warnings: [],
  duration: 0,
}

/** For a run that could not begin. */
export function linesOfFailedStart(error: unknown): [NdjsonFailure, NdjsonEnd] {
  const place = { file: null, line: null, column: null, name: null }
  const values = { expected: null, actual: null, diff: null }
  return [
    {
      type: 'failure',
      kind: 'config',
      ...place,
      message: messageOf(error as TestError),
      ...values,
      stack: [],
      rerun: null,
    },
    END_OF_NO_RUN,
  ]
}
