import { fstatSync, ftruncateSync, openSync, writeSync } from 'node:fs'
import type { JournalEntry } from '../model/worker-protocol.js'

const { stringify } = JSON
const { byteLength } = Buffer

/** Emptying the file costs as much as ten lines, so this much of earlier test files may stay in it. */
const MOST_OLD_BYTES = 64 * 1024

interface OpenFile {
  descriptor: number
  inode: number
}

/** A test may have closed the descriptor, and its number may now be that of another file. */
function sizeIfStillOpen({ descriptor, inode }: OpenFile): number | undefined {
  try {
    const { ino, size } = fstatSync(descriptor)
    return ino === inode ? size : undefined
  } catch {
    return undefined
  }
}

/**
 * A crash loses messages and a hung worker sends none. So around each hook or test a worker adds a line to a file,
 * which takes microseconds. The host reads it when the file has stopped growing, or the worker has died.
 */
export class Journal {
  #file: OpenFile | undefined
  #size = 0
  #works = false

  /** A journal that an earlier file lost, as to a full disk or a mock of `fs`, gets another chance. */
  startFile(path: string | undefined): void {
    if (!path || (this.#works && this.#size < MOST_OLD_BYTES)) return
    try {
      ftruncateSync(this.#open(path))
      this.#size = 0
      this.#works = true
    } catch {
      this.#works = false
    }
  }

  /** Returns whether the line is in the file. */
  write(entry: JournalEntry): boolean {
    if (!this.#works) return false
    const line = `${stringify(entry)}\n`
    const length = byteLength(line)
    try {
      this.#works = writeSync(this.#file!.descriptor, line, this.#size) === length
    } catch {
      this.#works = false
    }
    this.#size += length
    return this.#works
  }

  /** Notices writes that only seemed to work. */
  verify(): void {
    this.#works &&= sizeIfStillOpen(this.#file!) === this.#size
  }

  #open(path: string): number {
    if (this.#file && sizeIfStillOpen(this.#file) !== undefined) return this.#file.descriptor
    // Not for appending: Windows refuses to truncate such a descriptor.
    const descriptor = openSync(path, 'r+')
    this.#file = { descriptor, inode: fstatSync(descriptor).ino }
    return descriptor
  }
}
