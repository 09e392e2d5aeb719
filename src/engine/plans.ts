import { resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { invalidOption } from '../config/values.js'
import type { Awaitable } from '../model/basic-types.js'
import type { File } from '../model/task.js'
import { updateDurations } from './durations.js'
import { durationOf } from './file-history.js'
import { filterFiles, parseFilter } from './filters.js'
import type { Specification } from './project.js'
import { cacheKeyOf } from './results-cache.js'
import type { RunContext } from './test-run.js'

/** Decides which files a shard gets, and their order. */
export interface Sequencer {
  shard(files: Specification[]): Awaitable<Specification[]>
  sort(files: Specification[]): Awaitable<Specification[]>
}

/** The files that a filter names by their whole path come first, and then those that have a piece of one. */
function inOrderOfFilters(
  specifications: Specification[],
  { filters = [], root, cwd = '.' }: Settings,
): Specification[] {
  const paths = filters.map(filter => parseFilter(filter).path)
  const rankOf = ({ moduleId }: Specification): number => {
    const whole = paths.findIndex(path => resolve(cwd, path) === moduleId || resolve(root, path) === moduleId)
    return whole >= 0 ? whole : paths.length + paths.findIndex(path => filterFiles([moduleId], [path], root).length > 0)
  }
  const ranks = new Map(specifications.map(one => [one, rankOf(one)]))
  return specifications.toSorted((a, b) => ranks.get(a)! - ranks.get(b)!)
}

/** Keeps the files of this shard, and sorts them. */
export async function arrange(
  specifications: Specification[],
  config: Settings,
  sequencer: Sequencer,
): Promise<Specification[]> {
  const { shard, passWithNoTests } = config
  if (shard && shard.count > specifications.length && !passWithNoTests) {
    throw invalidOption(
      `The option "shard" asks for ${shard.count} parts, but there are only ${specifications.length} test files.`,
    )
  }
  const sorted = await sequencer.sort(shard ? await sequencer.shard(specifications) : specifications)
  return config.sequence.asGiven ? inOrderOfFilters(sorted, config) : sorted
}

/** With `updateDurations`. A failure is one more error of the run, whose reports must still be written. */
export function recordDurations({ root, state }: RunContext, ended: ReadonlyMap<File, Specification>): void {
  const { config } = root
  if (!config.updateDurations) return
  try {
    const measured = [...ended].map(([file, specification]) => [cacheKeyOf(specification), durationOf(file)] as const)
    updateDurations(config.durations!, config.root, new Map(measured))
  } catch (error) {
    state.catchError(error, 'Unhandled Error')
  }
}
