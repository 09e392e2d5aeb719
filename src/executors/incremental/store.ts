import { randomUUID } from 'node:crypto'
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import { remember } from '../../model/remember.js'
import { createDebug } from '../../system/debug.js'
import { shortDigest } from '../../system/sights/portable.js'
import type { FileRecord } from './record.js'

const debug = createDebug('tutti:cache')

/** Each version has a folder of its own, so that releases can share a store. */
export const FORMAT = 1

/** How many records a test file keeps, for the branches and settings that it is run with in turns. */
const MOST_OF_A_FILE = 8
const DAY_MS = 86_400_000
const NO_REPLAY = 'none'

/** The test file's key, when the record was last of use, its size, and the digest of its inputs. */
const NAME = /^([\w-]{16})\.([\da-z]+)\.([\da-z]+)\.([\w-]+)\.(record|draft)$/

/** A record, as far as its name tells. */
export interface Entry {
  name: string
  key: string
  used: number
  size: number
  inputs: string
}

export function isReplayable({ inputs }: Entry): boolean {
  return inputs !== NO_REPLAY
}

function nameOf({ key, used, size, inputs }: Omit<Entry, 'name'>, ending = 'record'): string {
  return [key, used.toString(36), size.toString(36), inputs, ending].join('.')
}

/**
 * A folder of records that any number of runs may read and write at once. A record is one file, which appears in one
 * step and never changes. Whatever goes wrong with one makes it a miss.
 */
export class Store {
  readonly #folder: string
  #entries: Map<string, Entry[]> | undefined
  readonly #records = new Map<string, FileRecord>()
  #drafts: Entry[] = []
  #hasWritten = false

  /** `onUnwritable` is told of the first failure to write. */
  constructor(
    dir: string,
    private onUnwritable?: (error: Error) => void,
  ) {
    this.#folder = `${dir}/v${FORMAT}`
  }

  /** The records of a test file, the latest first. */
  entriesOf(file: string): readonly Entry[] {
    return this.#list().get(shortDigest(file)) ?? []
  }

  read(file: string, { name }: Entry): FileRecord | undefined {
    const record = this.#records.get(name) ?? this.#load(file, name)
    if (record) this.#records.set(name, record)
    return record
  }

  /** It takes the place of a record with the same inputs, and of one that cannot be replayed. */
  write(file: string, { report, ...record }: FileRecord): void {
    const { inputs, ...rest } = record
    const inputsText = JSON.stringify(inputs)
    const body = Buffer.from(`${JSON.stringify(rest).slice(0, -1)},"inputs":${inputsText}}\n${report}`)
    const content = Buffer.concat([Buffer.from(headOf(file, body)), body])
    const earlier = this.entriesOf(file)
    const entry = {
      key: shortDigest(file),
      used: Math.max(Date.now(), (earlier[0]?.used ?? 0) + 1),
      size: content.length,
      inputs: record.obstacle ? NO_REPLAY : shortDigest(inputsText),
    }
    const draft = `${this.#folder}/${nameOf({ ...entry, inputs: randomUUID() }, 'draft')}`
    try {
      if (!this.#hasWritten) mkdirSync(this.#folder, { recursive: true })
      writeFileSync(draft, content)
      renameSync(draft, `${this.#folder}/${nameOf(entry)}`)
      this.#hasWritten = true
    } catch (error) {
      discard(draft)
      this.onUnwritable?.(error as Error)
      this.onUnwritable = undefined
      return
    }
    const kept = earlier.filter(one => one.inputs !== entry.inputs && isReplayable(one)).slice(0, MOST_OF_A_FILE - 1)
    for (const one of earlier) if (!kept.includes(one)) discard(`${this.#folder}/${one.name}`)
    this.#list().set(entry.key, [{ ...entry, name: nameOf(entry) }, ...kept])
  }

  /** Makes a record the latest of its file, and the last to be removed. */
  touch(entry: Entry): void {
    const [latest] = this.#list().get(entry.key) ?? [entry]
    if (latest === entry && Date.now() - entry.used < DAY_MS) return
    const name = nameOf({ ...entry, used: Math.max(Date.now(), latest.used + 1) })
    try {
      renameSync(`${this.#folder}/${entry.name}`, `${this.#folder}/${name}`)
    } catch {
      // Another run has done it, or the store is only to be read.
    }
  }

  remove(entry: Entry): void {
    discard(`${this.#folder}/${entry.name}`)
  }

  /** Removes the records that were unused for longest, until the rest fit. It touches no file of another name. */
  trim(mostBytes: number): void {
    if (!this.#hasWritten) return
    this.#entries = undefined
    const entries = [...this.#list().values()].flat().sort((a, b) => b.used - a.used)
    let total = 0
    for (const entry of entries) if ((total += entry.size) > mostBytes) this.remove(entry)
    for (const draft of this.#drafts) if (Date.now() - draft.used > DAY_MS) this.remove(draft)
  }

  #load(file: string, name: string): FileRecord | undefined {
    try {
      const content = readFileSync(`${this.#folder}/${name}`)
      const [bodyStart, reportStart] = [content.indexOf('\n') + 1, content.lastIndexOf('\n') + 1]
      if (content.toString('utf8', 0, bodyStart) !== headOf(file, content.subarray(bodyStart)))
        throw new Error('damaged')
      const record = JSON.parse(content.toString('utf8', bodyStart, reportStart)) as FileRecord
      return { ...record, report: content.toString('utf8', reportStart) }
    } catch (error) {
      debug?.(`miss ${name} of ${file}: ${(error as Error).message}`)
      return undefined
    }
  }

  #list(): Map<string, Entry[]> {
    if (this.#entries) return this.#entries
    const entries = (this.#entries = new Map<string, Entry[]>())
    this.#drafts = []
    for (const name of namesIn(this.#folder)) {
      const [, key, used, size, inputs, ending] = NAME.exec(name) ?? []
      if (!key) continue
      const entry = { name, key, inputs, used: parseInt(used, 36), size: parseInt(size, 36) }
      ;(ending === 'draft' ? this.#drafts : remember(entries, key, () => [])).push(entry)
    }
    for (const list of entries.values()) list.sort((a, b) => b.used - a.used)
    return entries
  }
}

function headOf(file: string, body: Uint8Array): string {
  return `${JSON.stringify({ tutti: 'incremental', format: FORMAT, file, checksum: crc32(body) })}\n`
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
  } catch {
    return []
  }
}

function discard(path: string): void {
  try {
    rmSync(path, { force: true })
  } catch {
    // It stays until a run that may write to the store removes it.
  }
}
