import type { SerializedConfig } from './serialized-config.js'

/** What V8 counted in one script since it was last asked. */
export interface ScriptHits {
  /** The module's id. For a file that Node's rules loaded, its path. */
  id: string
  /** `subprocess` is a file that another process or thread ran. Its offsets are those of the file's own text. */
  rules: 'source' | 'package' | 'subprocess'
  /** The length of the text before a CommonJS file's own. */
  wrapperWidth?: number
  /** Pairs of an offset in the compiled code and the change of the count there. */
  changes: number[]
  /** The same as V8 gave it, for a provider that reads it itself. */
  functions?: CountedFunction[] | undefined
}

/** A function's own range, and then those of its blocks. */
export interface CountedFunction {
  functionName: string
  isBlockCoverage: boolean
  ranges: CountedRange[]
}

/** Istanbul's counts of one script's statements, functions and branches. */
export interface Counters {
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/** The global that instrumented code keeps its counters in. */
export const COUNTERS_GLOBAL = '__VITEST_COVERAGE__'

interface CountedRange {
  startOffset: number
  endOffset: number
  count: number
}

/** The counts of a script. `place` turns its offsets into those of the module's compiled code. */
export function hitsOf(
  functions: CountedFunction[],
  { isBorrowed }: SerializedConfig['coverage'],
  place: (offset: number) => number = offset => offset,
): Pick<ScriptHits, 'changes' | 'functions'> {
  // Offsets alternate with the changes of the count.
  const changes = changesOf(functions).map((value, index) => (index % 2 ? value : place(value)))
  return isBorrowed ? { changes, functions: moveRanges(functions, place, place) } : { changes }
}

export function moveRanges(
  functions: CountedFunction[],
  moveStart: (offset: number) => number,
  moveEnd: (offset: number) => number,
): CountedFunction[] {
  const move = ({ startOffset, endOffset, count }: CountedRange): CountedRange => ({
    startOffset: moveStart(startOffset),
    endOffset: moveEnd(endOffset),
    count,
  })
  return functions.map(one => ({ ...one, ranges: one.ranges.map(move) }))
}

/** Flattens nested ranges, of which the innermost counts, into the changes of the count. */
export function changesOf(functions: { ranges: CountedRange[] }[]): number[] {
  const ranges = functions
    .flatMap(({ ranges }) => ranges)
    .sort((a, b) => a.startOffset - b.startOffset || b.endOffset - a.endOffset)
  const open: CountedRange[] = []
  const changes: number[] = []
  for (const range of ranges) {
    while (open.length > 0 && open.at(-1)!.endOffset <= range.startOffset) open.pop()
    const outer = open.at(-1)
    const endOffset = Math.min(range.endOffset, outer?.endOffset ?? Infinity)
    const change = range.count - (outer?.count ?? 0)
    if (change !== 0) changes.push(range.startOffset, change, endOffset, -change)
    open.push({ ...range, endOffset })
  }
  return changes
}

/**
 * Leaves the counters at zero, because without isolation the modules go on using them. Tutti's own provider knows the
 * rest of each record, and any other is sent it.
 */
export function takeCounters({ isBorrowed }: SerializedConfig['coverage']): Record<string, Counters> {
  const all = (globalThis as { [COUNTERS_GLOBAL]?: Record<string, Counters> })[COUNTERS_GLOBAL] ?? {}
  return Object.fromEntries(
    Object.entries(all).map(([name, { s, f, b }]) => {
      const taken = {
        ...(isBorrowed && all[name]),
        s: { ...s },
        f: { ...f },
        b: Object.fromEntries(Object.entries(b).map(([key, counts]) => [key, [...counts]])),
      }
      for (const counts of [s, f]) for (const key in counts) counts[key] = 0
      for (const key in b) b[key].fill(0)
      return [name, taken]
    }),
  )
}

/** Where workers may leave files during a run. It is removed afterwards, so no folder of the user's may have its name. */
export function coverageFilesDirectoryOf(reportsDirectory: string, shard?: { index: number; count: number }): string {
  return `${reportsDirectory}/.tutti.tmp${shard ? `-${shard.index}-${shard.count}` : ''}`
}

/** What a custom provider runs beside the tests. */
export interface CustomCoverageModule {
  startCoverage?: (options: { isolate: boolean; autoAttachSubprocess: boolean; reportsDirectory: string }) => unknown
  takeCoverage?: (options: { coverageFilesDirectory: string }) => unknown
  stopCoverage?: (options: { isolate: boolean }) => unknown
}

/** The result takes what was counted since. */
export async function startCustomCoverage(
  module: CustomCoverageModule,
  config: Pick<SerializedConfig, 'isolate' | 'coverage'>,
): Promise<() => Promise<unknown>> {
  const { autoAttachSubprocess, reportsDirectory, coverageFilesDirectory } = config.coverage
  const isolate = config.isolate !== false
  await module.startCoverage?.({ isolate, autoAttachSubprocess, reportsDirectory })
  return async () => {
    const taken = await module.takeCoverage?.({ coverageFilesDirectory })
    await module.stopCoverage?.({ isolate })
    return taken
  }
}
