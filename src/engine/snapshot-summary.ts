import { basename, dirname, join, resolve } from 'pathe'
import type { ResolveSnapshotPathHandlerContext } from '../config/option-types.js'
import type { Settings } from '../config/resolved-types.js'
import type { SnapshotResult, SnapshotSummary, SnapshotUpdateState } from '../model/snapshot.js'

/** Sums up what happened to the snapshots of the latest run. */
export class SnapshotTally {
  /** The extension of snapshot files. */
  readonly extension = '.snap'
  /** The counts so far. */
  summary!: SnapshotSummary

  constructor(
    /** The snapshot options of the next run. */
    public options: Settings['snapshotOptions'],
  ) {
    this.clear()
  }

  /** Starts from zero, for a run that writes these snapshots. */
  clear(update: SnapshotUpdateState = this.options.updateSnapshot): void {
    this.summary = {
      added: 0,
      failure: false,
      filesAdded: 0,
      filesRemoved: 0,
      filesRemovedList: [],
      filesUnmatched: 0,
      filesUpdated: 0,
      matched: 0,
      total: 0,
      unchecked: 0,
      uncheckedKeysByFile: [],
      unmatched: 0,
      updated: 0,
      didUpdate: update === 'all',
    }
  }

  /** Counts the snapshots of one test file. */
  add(result: SnapshotResult): void {
    const { summary } = this
    for (const count of ['added', 'matched', 'unchecked', 'unmatched', 'updated'] as const)
      summary[count] += result[count]
    summary.total += result.added + result.matched + result.unmatched + result.updated
    if (result.added) summary.filesAdded++
    if (result.unmatched) summary.filesUnmatched++
    if (result.updated) summary.filesUpdated++
    if (result.fileDeleted) summary.filesRemoved++
    if (result.uncheckedKeys.length)
      summary.uncheckedKeysByFile.push({ filePath: result.filepath, keys: result.uncheckedKeys })
  }

  /** Starts from the sum of earlier summaries. */
  restore(summaries: readonly SnapshotSummary[]): void {
    this.clear()
    const sum = this.summary as unknown as Record<string, number | boolean | unknown[]>
    for (const [key, value] of summaries.flatMap(summary => Object.entries(summary))) {
      const before = sum[key]
      sum[key] = Array.isArray(before)
        ? [...before, ...value]
        : typeof before === 'number'
          ? before + value
          : before || value
    }
  }

  /** The snapshot file of a test file. */
  resolvePath(testPath: string, context: ResolveSnapshotPathHandlerContext): string {
    return (
      this.options.resolveSnapshotPath?.(testPath, this.extension, context) ??
      join(dirname(testPath), '__snapshots__', basename(testPath) + this.extension)
    )
  }

  /** The file that `toMatchFileSnapshot(rawPath)` means. */
  resolveRawPath(testPath: string, rawPath: string): string {
    return resolve(dirname(testPath), rawPath)
  }
}
