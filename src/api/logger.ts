import { Console } from 'node:console'
import type { Writable } from 'node:stream'
import { type ParsedStack, TuttiError } from '../model/error.js'
import { type Reservation, reserveStdout } from '../system/reserved-stdout.js'
import { colors } from '../text/colors.js'
import { LoggerCompatibility } from './compat/logger.js'
import { formatError, nearestFrameOf } from './printing/error.js'
import { hintFor } from './printing/hints.js'
import { badge, heading, plural, projectLabel, rule } from './printing/layout.js'
import type { TestProject } from './test-project.js'
import type { Vitest } from './vitest.js'

/** How `printError` prints. */
export interface ErrorOptions {
  /** A heading, such as `Unhandled Rejection`. */
  type?: string
  /** Whether the frames of Node and Tutti are shown too. */
  fullStack?: boolean
  /** The project whose `onStackTrace` applies. */
  project?: TestProject
  /** Whether the source around the nearest frame is shown. It is by default. */
  showCodeFrame?: boolean
}

/** An error as the terminal shows it. */
export interface FormattedError {
  /** The text. */
  output: string
  /** The frame that the code frame is about. */
  nearest: ParsedStack | undefined
}

const CLEAR_SCREEN = '\x1B[H\x1B[J'
const CLEAR_SCROLLBACK = '\x1B[3J'

/** Everything that an instance prints goes through its logger, to the streams that it was given. */
export class Logger extends LoggerCompatibility {
  /** Where results go. */
  outputStream: NodeJS.WriteStream | Writable
  /** A console on the logger's streams. */
  console: Console
  readonly #cleanups = new Set<() => void>()
  #vitest: Vitest | undefined

  constructor(
    outputStream: NodeJS.WriteStream | Writable = process.stdout,
    /** Where failures go. */
    readonly errorStream: NodeJS.WriteStream | Writable = process.stderr,
  ) {
    super()
    this.outputStream = outputStream
    this.console = new Console({ stdout: outputStream, stderr: errorStream })
  }

  /**
   * Gives the output stream to the caller alone: until it is released, all else goes to the error stream. Unless the
   * instance is embedded, that includes what global setup and plugins write to the standard output of this process.
   */
  reserveOutput(): Reservation {
    const { outputStream, console } = this
    const ofProcess = outputStream === process.stdout && !this.#vitest?.embedded ? reserveStdout() : undefined
    this.outputStream = this.errorStream
    this.console = new Console(this.errorStream)
    return {
      write: ofProcess?.write ?? (text => void outputStream.write(text)),
      release: () => {
        ofProcess?.release()
        Object.assign(this, { outputStream, console })
      },
    }
  }

  /** The instance. It throws if there is none yet. */
  get ctx(): Vitest {
    if (this.#vitest) return this.#vitest
    throw new TuttiError('TUTTI_NOT_READY', 'This logger belongs to no instance. Give it one with setVitest.')
  }

  /** Gives it the instance whose config it follows. */
  setVitest(vitest: Vitest): this {
    this.#vitest = vitest
    return this
  }

  /** Whether output goes to a terminal that a person watches. */
  get isTTY(): boolean {
    return Boolean((this.outputStream as NodeJS.WriteStream).isTTY) && process.env.TERM !== 'dumb' && !process.env.CI
  }

  /** Prints a line to the output stream. */
  log(...args: unknown[]): void {
    this.console.log(...args)
  }

  /** Prints a line to the error stream. */
  error(...args: unknown[]): void {
    this.console.error(...args)
  }

  /** Prints a warning to the error stream. */
  warn(...args: unknown[]): void {
    this.console.warn(...args)
  }

  /** Warns about something that will stop working. */
  deprecate(message: string): void {
    this.error(`${colors().bold(badge('DEPRECATED', 'yellow'))} ${colors().yellow(message)}`)
  }

  /** The width of the window, or 80 where there is none. */
  getColumns(): number {
    return (this.outputStream as NodeJS.WriteStream).columns || 80
  }

  /** Clears the terminal, unless `clearScreen` is off, and prints a message. */
  clearScreen(message: string): void {
    this.log(`${this.isTTY && this.#vitest?.config.clearScreen ? CLEAR_SCREEN : ''}${message}`)
  }

  /** Like `clearScreen`, and the scrollback goes too. */
  clearFullScreen(message = ''): void {
    if (this.isTTY && this.#vitest?.config.clearScreen) this.outputStream.write(CLEAR_SCROLLBACK)
    this.clearScreen(message)
  }

  /** Calls `listener` when the terminal must be left in order. The returned function takes it back. */
  onTerminalCleanup(listener: () => void): () => void {
    this.#cleanups.add(listener)
    return () => void this.#cleanups.delete(listener)
  }

  /** Removes what is drawn in place, before the process ends in mid-run. */
  cleanUpTerminal(): void {
    for (const cleanup of this.#cleanups) cleanup()
    this.#cleanups.clear()
  }

  /** Prints an error with its diff, its frames and a code frame. A user's mistake is only its message. */
  printError(error: unknown, options?: ErrorOptions): void {
    this.error(this.formatError(error, options).output)
  }

  /** What `printError` would print, and the first of the error's frames that is in the user's code. */
  formatError(error: unknown, { type, project, ...style }: ErrorOptions = {}): FormattedError {
    const columns = this.getColumns()
    const title = type ? `${heading(columns, type).trimEnd()}\n` : ''
    if (error instanceof TuttiError && error.cause === undefined)
      return { output: `${title}${colors().red(error.message)}\n`, nearest: undefined }
    const config = this.#vitest?.config
    const onStackTrace = project?.config.onStackTrace ?? config?.onStackTrace
    const unsaved = this.#vitest?.getRootProject().modules.unsaved
    const settings = { unsaved, root: config?.root ?? process.cwd(), columns, onStackTrace, ...style }
    const hint = hintFor(error)
    const end = hint ? `\n\n${colors().yellow(`Hint: ${hint}`)}\n` : '\n'
    return { output: `${title}${formatError(error, settings)}${end}`, nearest: nearestFrameOf(error, settings) }
  }

  /** Prints the errors that belong to no test. */
  printUnhandledErrors(errors: ReadonlyArray<unknown>): void {
    this.error(heading(this.getColumns(), 'Unhandled Errors'))
    this.error(
      colors().red(
        `Tutti caught ${plural(errors.length, 'unhandled error')} during the test run.\n` +
          'Tests may have passed that should not have.',
      ),
    )
    for (const error of errors)
      this.printError(error, { type: (error as { type?: string } | undefined)?.type || 'Unhandled Error' })
    this.error(`${rule(this.getColumns())}\n`)
  }

  /** Prints the line that a run begins with. */
  printBanner(): void {
    const { bold, cyan, blue, gray } = colors()
    const { config, version } = this.ctx
    const [label, paint] = config.watch ? [badge('DEV', 'blue'), blue] : [badge('RUN', 'cyan'), cyan]
    const seed = this.ctx.getSeed()
    this.log(`\n${bold(label)} ${paint(`v${version}`)} ${gray(config.root)}`)
    if (seed !== null) this.log(gray(`      Running tests with seed "${seed}"`))
    if (config.coverage.enabled) this.log(gray(`      Coverage enabled with ${config.coverage.provider}`))
    this.log(
      config.standalone
        ? colors().yellow('\nTutti is running in standalone mode. Edit a test file to rerun tests.\n')
        : '',
    )
  }

  /** Says that there is nothing to run, and where test files were looked for. */
  printNoTestFound(filters: string[] = []): void {
    const { red, dim, yellow } = colors()
    const { config, projects, mode } = this.ctx
    const kind = mode === 'benchmark' ? 'benchmark' : 'test'
    const missing = config.lastFailed ? 'failed tests' : `${kind} files`
    const print = config.passWithNoTests || config.watch ? this.log.bind(this) : this.error.bind(this)
    const row = (name: string, values: ReadonlyArray<string> = []): void => {
      if (values.length > 0) print(`${dim(`${name}:`)} ${yellow(values.join(', '))}`)
    }
    if (config.watch && (config.changed || config.related?.length)) print(`No affected ${kind} files found\n`)
    else if (config.sinceLastRun && config.passWithNoTests)
      return print(`No changed files found${config.watch ? '' : ', exiting with code 0'}\n`)
    else if (config.watch) print(red(`No ${kind} files found. You can change the file name pattern by pressing "p"\n`))
    else
      print(
        config.passWithNoTests
          ? `No ${missing} found, exiting with code 0\n`
          : red(`No ${missing} found, exiting with code 1\n`),
      )
    row('filter', filters)
    row('projects', config.project)
    for (const project of projects) {
      if (project.name) print(`\n${projectLabel(project)}`)
      row('include', project.config.include)
      row('exclude', project.config.exclude)
    }
    print('')
  }

  /** Says that no tags are declared. */
  printNoTestTagsFound(): void {
    this.error(`${badge('ERROR', 'red')} ${colors().red('No test tags found in any project. Exiting with code 1.')}`)
  }

  /** Prints the declared tags of each project. */
  printTags(): void {
    const projects = [...new Set([this.ctx.getRootProject(), ...this.ctx.projects])].filter(
      project => project.config.tags.length > 0,
    )
    if (projects.length === 0) return this.printNoTestTagsFound()
    for (const project of projects) {
      if (project.name) this.log(projectLabel(project))
      for (const { name, description } of project.config.tags)
        this.log(`  ${name}${description ? `: ${description}` : ''}`)
    }
  }
}
