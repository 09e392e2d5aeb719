import { closeSync, ftruncateSync, openSync, writeSync } from 'node:fs'
import type { JournalEntry } from '../model/worker-protocol.js'

const { stringify } = JSON

/**
 * A crash loses messages and a hung worker sends none. So before each hook or test a worker appends a line to a file,
 * which takes microseconds. The host reads it when the file has stopped growing, or the worker has died.
 */
export class Journal {
  #path: string | undefined
  #descriptor: number | undefined
  #file = 0

  startFile(path: string | undefined, file: number): void {
    this.#file = file
    this.#guarded(() => {
      if (path !== this.#path && this.#descriptor !== undefined) closeSync(this.#descriptor)
      if (path !== this.#path) this.#descriptor = path ? openSync(path, 'a') : undefined
      this.#path = path
      if (this.#descriptor !== undefined) ftruncateSync(this.#descriptor)
    })
  }

  write(entry: Omit<JournalEntry, 'file'>): void {
    if (this.#descriptor !== undefined) this.#guarded(() => writeSync(this.#descriptor!, `${stringify({ file: this.#file, ...entry })}\n`))
  }

  // Without a journal, a crash is blamed on the file instead of the test. That is no reason to fail either.
  #guarded(action: () => void): void {
    try {
      action()
    }
    catch {
      this.#descriptor = undefined
    }
  }
}
