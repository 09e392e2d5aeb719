/** Which snapshots a run may write. */
export type SnapshotUpdateState = 'all' | 'new' | 'none'

/** What happened to the snapshots of one test file. */
export interface SnapshotResult {
  filepath: string
  added: number
  fileDeleted: boolean
  matched: number
  unchecked: number
  uncheckedKeys: string[]
  unmatched: number
  updated: number
}

/** The snapshots of a file that no test compared. */
export interface UncheckedSnapshot {
  filePath: string
  keys: string[]
}

/** What happened to the snapshots of a whole run. */
export interface SnapshotSummary {
  added: number
  didUpdate: boolean
  failure: boolean
  filesAdded: number
  filesRemoved: number
  filesRemovedList: string[]
  filesUnmatched: number
  filesUpdated: number
  matched: number
  total: number
  unchecked: number
  uncheckedKeysByFile: UncheckedSnapshot[]
  unmatched: number
  updated: number
}

/** Where snapshots are kept. */
export interface SnapshotEnvironment {
  getVersion: () => string
  getHeader: () => string
  /** The snapshot file of a test file. */
  resolvePath: (filepath: string) => Promise<string>
  /** The file that `toMatchFileSnapshot(rawPath)` means. */
  resolveRawPath: (testPath: string, rawPath: string) => Promise<string>
  saveSnapshotFile: (filepath: string, snapshot: string) => Promise<void>
  /** Gives `null` when there is no such file. */
  readSnapshotFile: (filepath: string) => Promise<string | null>
  removeSnapshotFile: (filepath: string) => Promise<void>
}
