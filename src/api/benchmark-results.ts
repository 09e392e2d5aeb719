import { existsSync, readFileSync } from 'node:fs'
import type { BaselineData } from '../model/benchmark.js'
import { parseBaseline, printBaseline, resolveResultPath } from '../model/stored-benchmark.js'
import { writeFileAtomically } from '../system/atomic-write.js'

/** The results that a project's benchmarks store with `writeResult`. */
export class BenchmarkResults {
  readonly #config: { root: string }

  /** @internal */
  constructor(config: { root: string }) {
    this.#config = config
  }

  /** The absolute path of a result's file. It throws unless that lies inside the project's root. */
  resolve(path: string): string {
    return resolveResultPath(this.#config.root, path)
  }

  /** A stored result, or `null` if there is no such file. */
  async readResult(path: string): Promise<BaselineData | null> {
    const file = this.resolve(path)
    return existsSync(file) ? parseBaseline(readFileSync(file, 'utf8'), file) : null
  }

  /** Stores a result. */
  async writeResult(path: string, data: BaselineData): Promise<void> {
    writeFileAtomically(this.resolve(path), printBaseline(data))
  }
}
