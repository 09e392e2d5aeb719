import { isFile } from '../model/task-tree.js'
import type { File, Suite, Task, TaskState } from '../model/task.js'
import type { Audience, HookTurn, Waiting } from './audience.js'

/** Work that yields wherever it may have to wait. */
export type Steps = Generator<Waiting, void, void>

/** Tells the audience something. What a reporter throws is an error of the run, and stops nothing. */
export type Tell = (what: (audience: Audience) => Waiting) => Waiting

export function hasOutcome({ mode, result }: Task): boolean {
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
  readonly #openHooks = new Map<Task, HookTurn>()

  constructor(
    private readonly tell: Tell,
    /** Hears of each task that is given an outcome here. */
    private readonly onSettled: (task: Task) => void,
  ) {}

  hasEnded(task: Task): boolean {
    return this.#stages.get(task) === 'ended'
  }

  *begin(task: Task): Steps {
    if (this.#stages.has(task)) return
    this.#stages.set(task, 'begun')
    if (!isFile(task)) yield* this.begin(task.suite ?? task.file)
    yield this.tell(audience => audience.began(task))
  }

  *beginHooks(task: Task, side: 'before' | 'after'): Steps {
    if (this.hasEnded(task)) return
    yield* this.begin(task)
    yield this.endHooks(task)
    const turn: HookTurn = { name: `${side}${task.type === 'test' ? 'Each' : 'All'}`, task }
    this.#openHooks.set(task, turn)
    yield this.tell(audience => audience.hooksBegan(turn))
  }

  endHooks(task: Task): Waiting {
    const turn = this.#openHooks.get(task)
    this.#openHooks.delete(task)
    return turn && this.tell(audience => audience.hooksEnded(turn))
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
    yield this.tell(audience => audience.ended(task))
  }

  endModule(file: File): Waiting {
    this.#stages.set(file, 'ended')
    return this.tell(audience => audience.ended(file))
  }

  /** A suite with a failed child has failed, even if it was cut off after it reported something else. */
  #settle(task: Task, state: TaskState): void {
    if (task.result?.state === state || (state !== 'fail' && hasOutcome(task))) return
    if (state === 'skip') task.unreached ??= 'stopped'
    task.result = { ...task.result, state }
    this.onSettled(task)
  }
}
