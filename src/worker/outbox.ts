import { serialize } from 'node:v8'
import type { RunEvent } from '../model/events.js'
import type { Task } from '../model/task.js'
import type { JournalEntry } from '../model/worker-protocol.js'

/** Waking the host costs more than writing a small tree twice. */
const MOST_JOURNALED_TASKS = 100

/** The events of one file on their way to the host. They travel in batches, and the journal holds those that wait. */
export class Outbox {
  #waiting: RunEvent[] = []
  #sent = 0
  #journaled = 0
  #isHeavy = false

  constructor(private readonly send: (events: RunEvent[]) => void) {}

  add(event: RunEvent): void {
    this.#waiting.push(event)
    this.#isHeavy ||= mayBeLarge(event)
  }

  flush(): void {
    if (this.#waiting.length > 0) this.send(this.take())
  }

  take(): RunEvent[] {
    const events = this.#waiting
    this.#sent += events.length
    this.#waiting = []
    this.#journaled = 0
    this.#isHeavy = false
    return events
  }

  /** What the journal must hold so that a crash now loses nothing. What may be large is sent instead. */
  secure(): JournalEntry['unsent'] {
    if (this.#isHeavy) this.flush()
    const from = this.#journaled
    this.#journaled = this.#waiting.length
    if (from === this.#journaled) return undefined
    const written = (event: RunEvent): RunEvent | string =>
      survivesJson(event) ? event : serialize(event).toString('base64')
    return [this.#sent + from, this.#waiting.slice(from).map(written)]
  }
}

function mayBeLarge(event: RunEvent): boolean {
  return event.type === 'collected'
    ? countTasks(event.file) > MOST_JOURNALED_TASKS
    : event.type !== 'task' && event.type !== 'snapshots'
}

function countTasks(task: Task): number {
  return task.type === 'suite' ? task.tasks.reduce((sum, child) => sum + countTasks(child), 1) : 1
}

function survivesJson(event: RunEvent): boolean {
  if (event.type === 'snapshots') return true
  if (event.type !== 'task' || event.result?.errors?.length) return false
  if (event.result?.attempts?.some(attempt => attempt.errors)) return false
  for (const _ in event.meta) return false
  return !event.result || !('benchmark' in event.result)
}
