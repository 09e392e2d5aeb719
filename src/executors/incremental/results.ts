import type { RunEvent } from '../../model/events.js'
import type { Recording } from '../../model/recording.js'
import { walkTasks } from '../../model/task-tree.js'
import type { Task, TaskResult } from '../../model/task.js'

interface Result {
  name: string
  state: string
}

/** What the events of one file add up to. */
export class Results {
  /** Why they do not vouch for the file, if so. */
  flaw: string | undefined
  hasFailed = false
  /** Whether any test was left out that the file means to run. */
  isPartial = true
  isShuffled = false
  /** By the part of a task's id that follows the file's. */
  readonly #tasks = new Map<string, Result>()
  #fileId = ''

  static of(recording: Recording): Results {
    const results = new Results()
    for (const event of recording) if (event.type !== 'artifact') results.add(event)
    return results
  }

  add(event: RunEvent): void {
    switch (event.type) {
      case 'collected':
        this.#fileId = event.file.id
        this.isPartial = false
        return walkTasks(event.file).forEach(task => this.#addTask(task))
      case 'task':
        return this.#addResult(event.id, event.result)
      case 'lost':
      case 'unhandled-error':
        this.hasFailed = true
        return
      case 'snapshots': {
        const { added, updated, unmatched, fileDeleted } = event.result
        if (added + updated > 0 || fileDeleted) this.flaw ??= 'it wrote a snapshot'
        if (unmatched > 0) this.flaw ??= 'one of its snapshots did not match'
        return
      }
      case 'snapshot-file':
        this.flaw ??= 'it wrote a snapshot'
    }
  }

  /** Call it after the last event. */
  end(): void {
    const isOpen = ({ state }: Result): boolean => !['pass', 'fail', 'skip', 'todo'].includes(state)
    this.isPartial ||= [...this.#tasks.values()].some(isOpen)
    if (this.isPartial) this.flaw ??= 'only some of its tests ran'
  }

  /** The first way in which a run has differed from a record. */
  differenceFrom(recorded: Results): string | undefined {
    for (const id of new Set([...recorded.#tasks.keys(), ...this.#tasks.keys()].filter(Boolean))) {
      const [then, now] = [recorded.#tasks.get(id), this.#tasks.get(id)]
      if (!then || now?.name !== then.name) return `"${(then ?? now)!.name}" is in only one of them`
      if (now.state !== then.state) return `"${now.name}" had the state "${then.state}", and now has "${now.state}"`
    }
    return undefined
  }

  #addTask(task: Task): void {
    this.#tasks.set(task.id.slice(this.#fileId.length), { name: task.fullTestName ?? task.name, state: task.mode })
    this.isPartial ||= task.unreached !== undefined
    this.isShuffled ||= task.shuffle === true
    this.#addResult(task.id, task.result)
  }

  #addResult(id: string, result: TaskResult | undefined): void {
    const task = this.#tasks.get(id.slice(this.#fileId.length))
    if (task && result) task.state = result.state
    if (result?.state === 'fail') this.hasFailed = true
    if (result?.retryCount) this.flaw ??= 'it needed a retry'
    if (result?.benchmark) this.flaw ??= 'it has a benchmark'
  }
}
