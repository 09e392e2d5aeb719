import { closeSync, fstatSync, openSync, readSync, rmSync } from 'node:fs'
import type { JournalEntry } from '../../model/worker-protocol.js'

/** The host's view of a worker's journal; see `worker/journal.ts`. It stays open, so a test may delete the file. */
export class JournalReader {
  private constructor(
    readonly path: string,
    private readonly descriptor: number,
  ) {}

  /** Makes an empty journal, if the disk allows it. */
  static create(path: string): JournalReader | undefined {
    try {
      return new JournalReader(path, openSync(path, 'w+'))
    } catch {
      return undefined
    }
  }

  /** Changes with each line that is written. */
  get stamp(): string {
    const { size, mtimeMs } = fstatSync(this.descriptor)
    return `${size} ${mtimeMs}`
  }

  entriesOf(file: number): JournalEntry[] {
    const bytes = Buffer.alloc(fstatSync(this.descriptor).size)
    const text = bytes.toString('utf8', 0, readSync(this.descriptor, bytes, 0, bytes.length, 0))
    return text.split('\n').flatMap(line => {
      const entry = parseLine(line)
      return entry?.file === file ? entry : []
    })
  }

  remove(): void {
    closeSync(this.descriptor)
    rmSync(this.path, { force: true })
  }
}

/** The last line is empty, or was cut off. */
function parseLine(line: string): JournalEntry | undefined {
  try {
    return JSON.parse(line) as JournalEntry
  } catch {
    return undefined
  }
}
