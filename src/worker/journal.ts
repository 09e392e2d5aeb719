import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs'
import type { JournalEntry } from '../model/worker-protocol.js'

const { stringify } = JSON

/** Emptying the file costs as much as ten lines, so those of earlier test files stay until there are this many. */
const MOST_OLD_LINES = 200

/**
 * A crash loses messages and a hung worker sends none. So before each hook or test a worker appends a line to a file,
 * which takes microseconds. The host reads it when the file has stopped growing, or the worker has died.
 */
export class Journal {
  #path: string | undefined
  #descriptor: number | undefined
  #file = 0
  #lines = 0

  startFile(path: string | undefined, file: number): void {
    this.#file = file
    this.#guarded(() => {
      if (path !== this.#path) this.#open(path)
      if (this.#descriptor === undefined || this.#lines < MOST_OLD_LINES) return
      ftruncateSync(this.#descriptor)
      this.#lines = 0
    })
  }

  write(entry: Omit<JournalEntry, 'file'>): void {
    this.#lines++
    if (this.#descriptor !== undefined)
      this.#guarded(() => writeSync(this.#descriptor!, `${stringify({ file: this.#file, ...entry })}\n`))
  }

  #open(path: string | undefined): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor)
    this.#descriptor = path ? openSync(path, 'a') : undefined
    this.#path = path
  }

  // Without a journal, a crash is blamed on the file instead of the test. That is no reason to fail either.
  #guarded(action: () => void): void {
    try {
      action()
    } catch {
      this.#descriptor = undefined
    }
  }
}
