import { createHash } from 'node:crypto'
import { relative } from 'pathe'
import { cutByTime, readDurations } from '../../engine/durations.js'
import { cacheKeyOf } from '../../engine/results-cache.js'
import type { TestSequencer } from '../options.js'
import type { TestSpecification } from '../test-specification.js'
import type { Vitest } from '../vitest.js'

function sortByHash(files: TestSpecification[], textOf: (file: TestSpecification) => string): TestSpecification[] {
  return files
    .map(file => ({ file, hash: createHash('sha1').update(textOf(file)).digest('hex') }))
    .sort((a, b) => (a.hash < b.hash ? -1 : a.hash > b.hash ? 1 : 0))
    .map(({ file }) => file)
}

/** The default sequencer. Extend it to change just the shards or just the order. */
export class BaseSequencer implements TestSequencer {
  constructor(
    /** The instance whose files it arranges. */
    protected ctx: Vitest,
  ) {}

  /**
   * Deals the files by their recorded `durations`, or else evenly by a hash of their paths. Every machine agrees on
   * either.
   */
  async shard(files: TestSpecification[]): Promise<TestSpecification[]> {
    const { root, durations: path } = this.ctx.config
    const { index, count } = this.ctx.config.shard ?? { index: 1, count: 1 }
    const durations = readDurations(path)
    if (durations) return cutByTime(files, cacheKeyOf, durations, count)[index - 1]
    if (path) this.ctx.logger.warn(`There is no ${path}, so the shards are cut by a hash of the paths.`)
    const boundary = (shards: number): number =>
      shards * Math.floor(files.length / count) + Math.min(shards, files.length % count)
    return sortByHash(files, file => `/${relative(root, file.moduleId)}`).slice(boundary(index - 1), boundary(index))
  }

  /** Files that failed last time go first, then those never seen, largest first, then the rest, longest first. */
  async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const { cache, config } = this.ctx
    const durations = readDurations(config.durations)
    return files
      .map(file => {
        const key = cacheKeyOf(file)
        const last = cache.getFileTestResults(key)
        const duration = durations?.get(key) ?? last?.duration
        return {
          file,
          rank: last?.failed ? 0 : duration === undefined ? 1 : 2,
          weight: duration ?? cache.getFileStats(key)?.size ?? 0,
        }
      })
      .sort((a, b) => a.rank - b.rank || b.weight - a.weight)
      .map(({ file }) => file)
  }
}

/** The sequencer of `sequence.shuffle`. */
export class RandomSequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return sortByHash(files, file => `${this.ctx.config.sequence.seed}:${cacheKeyOf(file)}`)
  }
}
