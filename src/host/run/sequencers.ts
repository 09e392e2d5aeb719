import { createHash } from 'node:crypto'
import { relative } from 'pathe'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestSequencer } from '../config/option-types.js'
import { cacheKeyOf } from './results-cache.js'

function sortByHash(files: TestSpecification[], textOf: (file: TestSpecification) => string): TestSpecification[] {
  return files
    .map(file => ({ file, hash: createHash('sha1').update(textOf(file)).digest('hex') }))
    .sort((a, b) => a.hash < b.hash ? -1 : a.hash > b.hash ? 1 : 0)
    .map(({ file }) => file)
}

/** The default sequencer. Extend it to change just the shards or just the order. */
export class BaseSequencer implements TestSequencer {
  constructor(
    /** The instance whose files it arranges. */
    protected ctx: Vitest,
  ) {}

  /** Deals the files evenly by a hash of their paths, so that every machine agrees. */
  async shard(files: TestSpecification[]): Promise<TestSpecification[]> {
    const { root, shard: { index, count } = { index: 1, count: 1 } } = this.ctx.config
    const boundary = (shards: number): number => shards * Math.floor(files.length / count) + Math.min(shards, files.length % count)
    return sortByHash(files, file => `/${relative(root, file.moduleId)}`).slice(boundary(index - 1), boundary(index))
  }

  /** Files that failed last time go first, then those never seen, largest first, then the rest, longest first. */
  async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const { cache } = this.ctx
    return files
      .map((file) => {
        const key = cacheKeyOf(file)
        const last = cache.getFileTestResults(key)
        return { file, rank: last ? last.failed ? 0 : 2 : 1, weight: last?.duration ?? cache.getFileStats(key)?.size ?? 0 }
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
