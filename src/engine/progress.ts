import type { TestCase, TestModule, TestSuite } from '../api/reported-tasks.js'
import type { ReportedHookContext, Reporter } from '../api/reporter.js'
import { isFile } from '../model/task-tree.js'
import type { File, Suite, Task, TaskState } from '../model/task.js'
import type { HookArguments } from './reporter-hub.js'
import type { RunState } from './state.js'

/** Work that yields a promise where it has to wait, and `undefined` where it does not. */
export type Steps = Generator<Promise<unknown> | undefined, void, void>

export type Report = <Hook extends keyof Reporter>(
  hook: Hook,
  ...args: HookArguments<Hook>
) => Promise<unknown> | undefined

function hasOutcome({ mode, result }: Task): boolean {
  const state = result?.state ?? mode
  return state === 'pass' || state === 'fail' || state === 'skip' || state === 'todo'
}

function outcomeOfChildren(suite: Suite): TaskState {
  const states = new Set(suite.tasks.map(task => task.result?.state))
  return states.has('fail') ? 'fail' : states.has('pass') ? 'pass' : 'skip'
}

/**
 * Tells reporters of each task once as it begins and once as it ends, inside its parent's pair,
 * whatever an executor repeats or leaves out.
 */
export class Progress {
  failedTests = 0
  readonly #stages = new Map<Task, 'begun' | 'ended'>()
  readonly #openHooks = new Map<Task, ReportedHookContext>()

  constructor(
    private readonly state: RunState,
    private readonly report: Report,
    /** Hears of each task that is given an outcome here. */
    private readonly onSettled: (task: Task) => void,
  ) {}

  hasEnded(task: Task): boolean {
    return this.#stages.get(task) === 'ended'
  }

  *begin(task: Task): Steps {
    if (this.#stages.has(task)) return
    this.#stages.set(task, 'begun')
    const entity = this.state.getReportedEntity(task)!
    if (entity.type === 'module') return yield this.report('onTestModuleStart', entity)
    yield* this.begin(task.suite ?? task.file)
    yield entity.type === 'test' ? this.report('onTestCaseReady', entity) : this.report('onTestSuiteReady', entity)
  }

  *beginHooks(task: Task, side: 'before' | 'after'): Steps {
    if (this.hasEnded(task)) return
    yield* this.begin(task)
    yield this.endHooks(task)
    const context = {
      name: `${side}${task.type === 'test' ? 'Each' : 'All'}`,
      entity: this.state.getReportedEntity(task),
    } as ReportedHookContext
    this.#openHooks.set(task, context)
    yield this.report('onHookStart', context)
  }

  endHooks(task: Task): Promise<unknown> | undefined {
    const context = this.#openHooks.get(task)
    this.#openHooks.delete(task)
    return context && this.report('onHookEnd', context)
  }

  /** Ends whatever is inside the task, and gives the task an outcome. Only `endModule` ends a file. */
  *end(task: Task): Steps {
    if (this.hasEnded(task)) return
    if (task.type === 'test') this.#settle(task, 'skip')
    yield* this.begin(task)
    yield this.endHooks(task)
    if (task.type === 'suite') {
      for (const child of task.tasks) if (!this.hasEnded(child)) yield* this.end(child)
      this.#settle(task, outcomeOfChildren(task))
    }
    if (isFile(task)) return
    this.#stages.set(task, 'ended')
    if (task.type === 'test' && task.result?.state === 'fail') this.failedTests++
    const entity = this.state.getReportedEntity(task) as TestCase | TestSuite
    yield entity.type === 'test' ? this.report('onTestCaseResult', entity) : this.report('onTestSuiteResult', entity)
  }

  endModule(file: File): Promise<unknown> | undefined {
    this.#stages.set(file, 'ended')
    return this.report('onTestModuleEnd', this.state.getReportedEntity(file) as TestModule)
  }

  /** A suite with a failed child has failed, even if it was cut off after it reported something else. */
  #settle(task: Task, state: TaskState): void {
    if (task.result?.state === state || (state !== 'fail' && hasOutcome(task))) return
    task.result = { ...task.result, state }
    this.onSettled(task)
  }
}
