import { stripVTControlCharacters } from 'node:util'
import type { Reporter } from '../api/extensions/reporter.js'
import { framesOf } from '../api/printing/error.js'
import { fullNameOf } from '../api/printing/layout.js'
import type { TestModule } from '../api/reported-tasks.js'
import type { Vitest } from '../api/vitest.js'
import type { SerializedError, TestError } from '../model/error.js'
import { isFlaky, walkTasks } from '../model/task-tree.js'
import type { Task } from '../model/task.js'
import { describeAttempts } from './attempts.js'
import { errorsBesideTasks } from './run-failures.js'
import { outcomeOf } from './terminal/totals.js'

function oneLine(text: string): string {
  return text.replace(/[\\#]/g, '\\$&').replace(/\r\n?|\n/g, ' ')
}

/** JSON's strings are valid YAML, and stay on one line, so that no message can pass for a result. */
function yamlString(value: unknown): string {
  return JSON.stringify(stripVTControlCharacters(String(value)))
}

function indented(lines: string[]): string[] {
  return lines.map(line => `    ${line}`)
}

function attemptComments(task: Task): string[] {
  return (describeAttempts(task, error => stripVTControlCharacters(error.message)) ?? []).map(
    ({ status, failureMessages: [message] }, index) =>
      `# flaky: attempt ${index + 1} ${status}${message ? `: ${oneLine(message)}` : ''}`,
  )
}

/** Prints the run in the Test Anything Protocol, with suites nested. */
export class TapReporter implements Reporter {
  /** The instance. */
  protected ctx!: Vitest

  /** What follows a task's name: its directive, or its time. */
  static getComment(task: Task): string {
    const outcome = outcomeOf(task)
    if (outcome === 'todo') return ' # TODO'
    if (outcome === 'skipped') return ' # SKIP'
    return task.result?.duration === undefined ? '' : ` # time=${task.result.duration.toFixed(2)}ms`
  }

  /** Keeps the instance. */
  onInit(ctx: Vitest): void {
    this.ctx = ctx
  }

  /** Prints the report. */
  onTestRunEnd(testModules: ReadonlyArray<TestModule>, unhandledErrors: ReadonlyArray<SerializedError> = []): void {
    const errors = errorsBesideTasks(this.ctx, unhandledErrors)
    const strays = errors.map(
      error =>
        ({
          type: 'test',
          name: String(error.type ?? 'Unhandled Error'),
          result: { state: 'fail', errors: [error] },
        }) as Task,
    )
    this.ctx.logger.log('TAP version 13')
    this.logTasks([...this.topLevelTasks(testModules), ...strays])
  }

  /** The tasks of the outermost plan. */
  protected topLevelTasks(testModules: ReadonlyArray<TestModule>): Task[] {
    return testModules.map(module => module.task)
  }

  /** Prints a plan with these tasks. */
  protected logTasks(tasks: Task[]): void {
    this.ctx.logger.log(this.#plan(tasks).join('\n'))
  }

  #plan(tasks: Task[]): string[] {
    return [
      `1..${tasks.length}`,
      ...tasks.flatMap((task, index) => {
        const hasFailed = outcomeOf(task) === 'failed'
        const status = hasFailed ? 'not ok' : 'ok'
        const line = `${status} ${index + 1} - ${oneLine(task.name)}${TapReporter.getComment(task)}`
        const details = indented([
          ...(task.type === 'test'
            ? (task.annotations ?? []).map(({ type, message }) => `# ${oneLine(type)}: ${oneLine(message)}`)
            : []),
          ...(isFlaky(task) ? attemptComments(task) : []),
          ...(hasFailed ? (task.result?.errors ?? []).flatMap(error => this.#diagnostics(error)) : []),
        ])
        return task.type === 'suite' && task.tasks.length > 0
          ? [`${line} {`, ...indented(this.#plan(task.tasks)), '}', ...details]
          : [line, ...details]
      }),
    ]
  }

  #diagnostics(error: TestError): string[] {
    const [frame] = framesOf(error, this.ctx.config)
    return [
      '---',
      'error:',
      ...indented([`name: ${yamlString(error.name ?? 'Unknown Error')}`, `message: ${yamlString(error.message)}`]),
      ...(frame ? [`at: ${yamlString(`${frame.file}:${frame.line}:${frame.column}`)}`] : []),
      ...(error.showDiff ? [`actual: ${yamlString(error.actual)}`, `expected: ${yamlString(error.expected)}`] : []),
      '...',
    ]
  }
}

/** Prints the run in the Test Anything Protocol, with every test in one plan. */
export class TapFlatReporter extends TapReporter {
  /** Every test under its full name, and each suite that is empty or has errors of its own. */
  protected override topLevelTasks(testModules: ReadonlyArray<TestModule>): Task[] {
    return testModules
      .flatMap(module => walkTasks(module.task))
      .filter(task => task.type === 'test' || task.tasks.length === 0 || task.result?.errors?.length)
      .map(task => ({ ...task, name: fullNameOf(task), tasks: [] }))
  }
}
