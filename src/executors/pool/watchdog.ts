import { deserialize } from 'node:v8'
import type { RunEvent } from '../../model/events.js'
import { type JournalEntry, LONGEST_WAIT_MS, type Pulse } from '../../model/worker-protocol.js'
import { readIfThere } from '../../system/read-if-there.js'
import { JournalReader } from './journal-reader.js'

// Why the pool ends a worker. Each completes "the worker …".
const BLOCKED = 'stopped answering'
const WAITED = 'waited for too long'

/** A worker that can still act names what it waits for by itself, so it is given the time to. */
const LAST_WORD_MS = 30_000

/** The time for which a worker has given no sign. */
interface Silence {
  milliseconds: number
  last: Pulse | undefined
  /** What its thread had computed when the silence began. */
  cpuBefore: number | undefined
}

/**
 * Tells a worker that hangs from one that is slow. Silence is not enough: a test or hook must also be far past its
 * timeout, and other code must have computed all the while.
 */
export class Watchdog {
  #journal: JournalReader | undefined
  #threadFolder: string | undefined
  #file = -1
  #heard: Pulse | undefined
  #lastSeen = ''
  #silence: Silence | undefined

  constructor(journalPath: string | undefined) {
    this.#journal = journalPath ? JournalReader.create(journalPath) : undefined
  }

  get journalPath(): string | undefined {
    return this.#journal?.path
  }

  follow(threadFolder: string | undefined): void {
    this.#threadFolder = threadFolder
  }

  startFile(file: number): void {
    this.#file = file
    this.#heard = undefined
    this.#lastSeen = ''
  }

  hear(pulse: Pulse): void {
    if (pulse.file === this.#file) this.#heard = pulse
  }

  /**
   * Call it each time that `elapsed` milliseconds have passed. It gives the reason to end the worker, if there is one.
   * Time is counted in calls, so that a machine that slept, or a run that was suspended, does not look like a hang.
   */
  look(elapsed: number): string | undefined {
    const seen = `${this.#heard?.number} ${this.#journal?.stamp}`
    if (seen !== this.#lastSeen) {
      this.#lastSeen = seen
      this.#silence = undefined
      return this.#heard && hasWaitedTooLong(this.#heard, 0) ? WAITED : undefined
    }
    const silence = (this.#silence ??= { milliseconds: 0, last: this.#last(this.#entries()), cpuBefore: this.#cpu() })
    silence.milliseconds += elapsed
    return this.#judge(silence)
  }

  /** What the worker was doing, and the events after the `received` first ones. */
  recover(received: number): { last: Pulse | undefined; events: RunEvent[] } {
    const entries = this.#entries()
    const events = entries.flatMap(({ unsent: [before, list] = [0, []] }) => list.slice(Math.max(received - before, 0)))
    return {
      last: this.#last(entries),
      events: events.map(event => (typeof event === 'string' ? deserialize(Buffer.from(event, 'base64')) : event)),
    }
  }

  close(): void {
    this.#journal?.remove()
    this.#journal = undefined
  }

  #judge({ milliseconds, last, cpuBefore }: Silence): string | undefined {
    if (!last) return milliseconds > LONGEST_WAIT_MS ? WAITED : undefined
    if (last.patience === 0 || milliseconds <= last.patience) return undefined
    if (last.attempt) return BLOCKED
    const computed = cpuBefore === undefined ? 0 : (this.#cpu() ?? 0) - cpuBefore
    if (computed > last.patience) return BLOCKED
    return hasWaitedTooLong(last, milliseconds) ? WAITED : undefined
  }

  #entries(): JournalEntry[] {
    return this.#journal?.entriesOf(this.#file) ?? []
  }

  #last(entries: JournalEntry[]): Pulse | undefined {
    const written = entries.at(-1)
    return written && written.number >= (this.#heard?.number ?? 0) ? written : this.#heard
  }

  /** The milliseconds for which the worker's thread has run, where the system tells. */
  #cpu(): number | undefined {
    const stat = this.#threadFolder && readIfThere(`${this.#threadFolder}/stat`)
    if (!stat) return undefined
    // After the name come eleven fields, and then the times in user and kernel mode, in hundredths of a second.
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
    return (Number(fields[11]) + Number(fields[12])) * 10
  }
}

function hasWaitedTooLong({ attempt, patience, outsideFor }: Pulse, silentFor: number): boolean {
  return !attempt && patience > 0 && outsideFor + silentFor > Math.max(patience, LONGEST_WAIT_MS) + LAST_WORD_MS
}

/** The message for the test or file whose worker ended. `cause` completes "the worker …". */
export function describeDeath(cause: string, last: Pulse | undefined): string {
  const { attempt, patience = 0 } = last ?? {}
  const advice = 'If it needs that long, raise "hookTimeout".'
  if (cause === WAITED) {
    const minutes = Math.floor(Math.max(patience, LONGEST_WAIT_MS) / 60_000)
    return `This file timed out: code outside its tests did not finish in ${minutes} minutes.\n${advice}`
  }
  if (cause !== BLOCKED) {
    const activity = attempt ? `this ${attempt.kind} was running` : 'it was loading or leaving this file'
    return `The worker ${cause} while ${activity}.`
  }
  const seconds = Math.round(patience / 1000)
  const blocked = `blocked its worker for ${seconds} s, as an endless loop does, so the worker was stopped.`
  if (!attempt) return `This file timed out: code outside its tests ${blocked}\n${advice}`
  return `${attempt.kind === 'test' ? 'Test' : 'Hook'} timed out in ${attempt.timeout}ms.\nIt ${blocked}`
}
