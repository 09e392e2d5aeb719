import type { RunEvent } from '../model/events.js'

/** The events of one file on their way to the host. They travel in batches, and the journal holds those that wait. */
export class Outbox {
  #waiting: RunEvent[] = []
  #sent = 0
  #journaled = 0
  #allPlain = true

  constructor(private readonly send: (events: RunEvent[]) => void) {}

  add(event: RunEvent): void {
    this.#waiting.push(event)
    this.#allPlain &&= survivesJson(event)
  }

  flush(): void {
    if (this.#waiting.length > 0) this.send(this.take())
  }

  take(): RunEvent[] {
    const events = this.#waiting
    this.#sent += events.length
    this.#waiting = []
    this.#journaled = 0
    this.#allPlain = true
    return events
  }

  /** What the journal must hold so that a crash now loses nothing. Whatever JSON would distort is sent instead. */
  secure(): [before: number, events: RunEvent[]] | undefined {
    if (!this.#allPlain) this.flush()
    const from = this.#journaled
    this.#journaled = this.#waiting.length
    return from < this.#journaled ? [this.#sent + from, this.#waiting.slice(from)] : undefined
  }
}

function survivesJson(event: RunEvent): boolean {
  if (event.type !== 'task' || event.result?.errors?.length) return false
  for (const _ in event.meta) return false
  return !event.result || !('benchmark' in event.result)
}
