import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs'
import { threadId } from 'node:worker_threads'
import { crc32 } from 'node:zlib'
import { createDebug } from './debug.js'

const HEADER_BYTES = 8
const { Buffer } = globalThis
const { pid } = process

// A worker's console belongs to its tests.
const debug = createDebug('tutti:cache', line => void writeSync(2, `${line}\n`))

type Miss = 'none is stored' | 'the entry is damaged' | 'its key changed'

/**
 * A folder of entries that may be missing, damaged, unwritable or shared with another run at any time, and then only
 * miss. An entry is a checksum, the length of its key, the key, and the value. A name has one entry, so edits do not
 * pile up.
 */
export class DiskCache {
  #writable: boolean | undefined

  constructor(private readonly folder: string) {}

  get(name: string, key: string): Buffer | undefined {
    const found = this.find(name, key)
    debug?.(typeof found === 'string' ? `miss ${name}: ${found}` : `hit ${name}`)
    return typeof found === 'string' ? undefined : found
  }

  /** The value, or why there is none. Nothing is logged. */
  find(name: string, key: string): Buffer | Miss {
    let entry: Buffer
    try {
      entry = readFileSync(this.#path(name))
    } catch {
      return 'none is stored'
    }
    const isWhole = entry.length >= HEADER_BYTES && entry.readUInt32LE(0) === crc32(entry.subarray(4))
    if (!isWhole) return 'the entry is damaged'
    const valueStart = HEADER_BYTES + entry.readUInt32LE(4)
    const fullKey = entry.toString('utf8', HEADER_BYTES, valueStart)
    return fullKey === `${name}\0${key}` ? entry.subarray(valueStart) : 'its key changed'
  }

  set(name: string, key: string, value: Uint8Array | string): void {
    if (this.#writable === false) return
    const fullKey = Buffer.from(`${name}\0${key}`)
    const bytes = typeof value === 'string' ? Buffer.from(value) : value
    const entry = Buffer.concat([Buffer.alloc(HEADER_BYTES), fullKey, bytes])
    entry.writeUInt32LE(fullKey.length, 4)
    entry.writeUInt32LE(crc32(entry.subarray(4)), 0)
    const draft = `${this.#path(name)}.${pid}-${threadId}`
    try {
      if (!this.#writable) mkdirSync(this.folder, { recursive: true })
      writeFileSync(draft, entry)
      renameSync(draft, this.#path(name))
      this.#writable = true
    } catch {
      // The folder may have been cleared since the last write, so one failure after a success is forgiven.
      this.#writable = this.#writable ? undefined : false
      debug?.(`cannot write ${name} to ${this.folder}`)
      discard(draft)
    }
  }

  #path(name: string): string {
    return `${this.folder}/${crc32(name).toString(36)}${name.length.toString(36)}`
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true })
  } catch {
    // What cannot be removed could not be created either.
  }
}
