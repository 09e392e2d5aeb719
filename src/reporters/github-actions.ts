import { appendFileSync } from 'node:fs'
import { stripVTControlCharacters } from 'node:util'
import type { Reporter } from '../api/extensions/reporter.js'
import { formatError, framesOf, nearestFrame } from '../api/printing/error.js'
import { fullNameOf } from '../api/printing/layout.js'
import type { TestCase, TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { TestAnnotation } from '../model/artifact.js'
import type { SerializedError } from '../model/error.js'
import { walkTasks } from '../model/task-tree.js'
import { type FileLinks, jobSummary } from './github-summary.js'
import { hiddenErrors } from './run-failures.js'

/** Options of the github-actions reporter. */
export interface GithubActionsReporterOptions {
  /** Changes each path, such as from a container's to the runner's. */
  onWritePath?: (path: string) => string
  /** Whether what tests note with `annotate` is shown too. It is by default. */
  displayAnnotations?: boolean
  /** The job's summary page. By default it is written to `GITHUB_STEP_SUMMARY`. */
  jobSummary?: { enabled?: boolean; title?: string; outputPath?: string | undefined; fileLinks?: FileLinks }
}

const LEVELS = ['notice', 'warning', 'error']

function escape(text: string, special: RegExp): string {
  return stripVTControlCharacters(text).replace(special, encodeURIComponent)
}

/** Turns failures and annotations into the workflow commands that GitHub shows beside the code. */
export class GithubActionsReporter implements Reporter {
  /** The instance. */
  ctx!: Vitest

  constructor(
    /** The reporter's options. */
    public options: GithubActionsReporterOptions = {},
  ) {}

  /** Keeps the instance. */
  onInit(ctx: Vitest): void {
    this.ctx = ctx
  }

  /** Prints the command for an annotation. */
  onTestCaseAnnotate(_testCase: TestCase, { type, message, location }: TestAnnotation): void {
    if (!location || this.options.displayAnnotations === false) return
    const isLevel = LEVELS.includes(type)
    this.#command(
      isLevel ? type : 'notice',
      {
        file: this.#path(location.file),
        line: location.line,
        column: location.column,
        title: isLevel ? undefined : type,
      },
      message,
    )
  }

  /** Prints a command for each error, and writes the job's summary. */
  onTestRunEnd(testModules: ReadonlyArray<TestModule>, unhandledErrors: ReadonlyArray<SerializedError>): void {
    for (const error of unhandledErrors) this.#error('Unhandled error', error)
    for (const error of hiddenErrors(this.ctx)) this.#error(String(error.type), error)
    for (const { task: file, project } of testModules) {
      for (const task of walkTasks(file)) {
        const title = `${project.name ? `[${project.name}] ` : ''}${fullNameOf(task)}`
        if (task.result?.state === 'fail')
          for (const error of task.result.errors ?? []) this.#error(title, error, file.filepath)
      }
    }
    this.#writeSummary(testModules)
  }

  #path(path: string): string {
    return this.options.onWritePath?.(path) ?? path
  }

  #error(title: string, error: SerializedError, testFile?: string): void {
    const { root, onStackTrace } = this.ctx.config
    const { file = testFile, line, column } = nearestFrame(framesOf(error, { onStackTrace })) ?? {}
    this.#command(
      'error',
      { file: file && this.#path(file), title, line, column },
      `${formatError(error, { root, onStackTrace, columns: 80, showCodeFrame: false })}\n\n`,
    )
  }

  #command(level: string, properties: Record<string, string | number | undefined>, message: string): void {
    const printed = Object.entries(properties)
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => `${key}=${escape(String(value), /[%\r\n:,]/g)}`)
    this.ctx.logger.log(`\n::${level} ${printed.join(',')}::${escape(message, /[%\r\n]/g)}`)
  }

  #writeSummary(testModules: ReadonlyArray<TestModule>): void {
    const {
      GITHUB_STEP_SUMMARY,
      GITHUB_REPOSITORY: repository,
      GITHUB_SHA: commitHash,
      GITHUB_WORKSPACE: workspacePath,
    } = process.env
    const { name, dialect } = this.ctx.config
    const defaultTitle = `${name && dialect.namesJobSummary ? `(${name}) ` : ''}Vitest Test Report`
    const {
      enabled = true,
      title = defaultTitle,
      outputPath = GITHUB_STEP_SUMMARY,
      fileLinks,
    } = this.options.jobSummary ?? {}
    if (!enabled || !outputPath) return
    try {
      appendFileSync(
        outputPath,
        jobSummary(testModules, { repository, commitHash, workspacePath, ...fileLinks }, title),
      )
    } catch (error) {
      this.ctx.logger.warn(`Cannot write the job summary to ${outputPath}: ${(error as Error).message}`)
    }
  }
}
