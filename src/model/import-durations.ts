import type { ImportDuration } from './events.js'
import { remember } from './remember.js'
import { withSlashes } from './with-slashes.js'

/**
 * Import durations as they cross a process. A file may load thousands of modules, and the next mostly the same ones.
 */
export interface PackedDurations {
  /** The paths that this worker has not named before. */
  newPaths: string[]
  /**
   * For each module: the numbers of its path and its importer's, whether it is external, its self time and its total
   * time.
   */
  rows: Float64Array
}

const COLUMNS = 5

export class DurationPacker {
  readonly #numbers = new Map<string, number>()

  pack(spans: readonly (ImportDuration & { file: string })[]): PackedDurations {
    const newPaths: string[] = []
    const numberOf = (path: string): number =>
      remember(this.#numbers, path, () => {
        newPaths.push(withSlashes(path))
        return this.#numbers.size
      })
    const rows = new Float64Array(spans.length * COLUMNS)
    spans.forEach(({ file, importer, external, selfTime, totalTime }, index) =>
      rows.set(
        [numberOf(file), importer === undefined ? -1 : numberOf(importer), Number(external), selfTime, totalTime],
        index * COLUMNS,
      ),
    )
    return { newPaths, rows }
  }
}

/** Reads everything that one packer has packed, in the same order. */
export class DurationUnpacker {
  readonly #paths: string[] = []

  unpack({ newPaths, rows }: PackedDurations): Record<string, ImportDuration> {
    for (const path of newPaths) this.#paths.push(path)
    const durations: Record<string, ImportDuration> = {}
    for (let at = 0; at < rows.length; at += COLUMNS) {
      // A module runs again after `vi.resetModules`, or under another query.
      const duration = (durations[this.#paths[rows[at]]] ??= {
        selfTime: 0,
        totalTime: 0,
        external: rows[at + 2] === 1,
        importer: this.#paths[rows[at + 1]],
      })
      duration.selfTime += rows[at + 3]
      duration.totalTime += rows[at + 4]
    }
    return durations
  }
}
