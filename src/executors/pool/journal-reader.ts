import { readFileSync, rmSync, statSync } from 'node:fs'
import { deserialize } from 'node:v8'
import type { RunEvent } from '../../model/events.js'
import type { JournalEntry } from '../../model/worker-protocol.js'

/** The host's view of a worker's journal; see `worker/journal.ts`. */
export class JournalReader {
  #file = -1
  #lastSeen = ''
  #silentFor = 0
  #patience: number | undefined

  constructor(readonly path: string) {}

  startFile(file: number): void {
    this.#file = file
    this.#lastSeen = ''
  }

  /**
   * Call it each time that `elapsed` milliseconds have passed. Time is counted in calls, not on the clock, so that
   * a machine that slept, or a run that was suspended, does not look like a hang.
   */
  isOverdue(elapsed: number): boolean {
    const stats = statSync(this.path, { throwIfNoEntry: false })
    const seen = `${stats?.size} ${stats?.mtimeMs}`
    if (seen !== this.#lastSeen) {
      ;[this.#lastSeen, this.#silentFor, this.#patience] = [seen, 0, undefined]
      return false
    }
    this.#silentFor += elapsed
    this.#patience ??= this.#entries().at(-1)?.patience ?? 0
    return this.#patience > 0 && this.#silentFor > this.#patience
  }

  /** What the worker was doing, and the events after the `received` first ones. */
  recover(received: number): { last: JournalEntry | undefined; events: RunEvent[] } {
    const entries = this.#entries()
    const events = entries.flatMap(({ unsent: [before, list] = [0, []] }) => list.slice(Math.max(received - before, 0)))
    return {
      last: entries.at(-1),
      events: events.map(event => (typeof event === 'string' ? deserialize(Buffer.from(event, 'base64')) : event)),
    }
  }

  remove(): void {
    rmSync(this.path, { force: true })
  }

  #entries(): JournalEntry[] {
    try {
      // The last piece is empty, or a line that was cut off.
      return readFileSync(this.path, 'utf8')
        .split('\n')
        .slice(0, -1)
        .map(line => JSON.parse(line) as JournalEntry)
        .filter(({ file }) => file === this.#file)
    } catch {
      return []
    }
  }
}
