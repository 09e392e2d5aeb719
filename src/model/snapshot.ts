/** Which snapshots a run may write. */
export type SnapshotUpdateState = 'all' | 'new' | 'none'

/** What happened to the snapshots of one test file. */
export interface SnapshotResult {
  /** The test file. */
  filepath: string
  /** How many snapshots were written for the first time. */
  added: number
  /** Whether its snapshot file was removed. */
  fileDeleted: boolean
  /** How many matched. */
  matched: number
  /** How many stored ones no test compared. */
  unchecked: number
  /** The keys of those. */
  uncheckedKeys: string[]
  /** How many differed. */
  unmatched: number
  /** How many were rewritten. */
  updated: number
}

/** The snapshots of a file that no test compared. */
export interface UncheckedSnapshot {
  /** The test file. */
  filePath: string
  /** The keys of its obsolete snapshots. */
  keys: string[]
}

/** What happened to the snapshots of a whole run. */
export interface SnapshotSummary {
  /** How many snapshots were written for the first time. */
  added: number
  /** Whether the run was allowed to rewrite snapshots. */
  didUpdate: boolean
  /** Always `false`: a snapshot that differs fails its test instead. */
  failure: boolean
  /** How many test files got new ones. */
  filesAdded: number
  /** How many snapshot files were removed. */
  filesRemoved: number
  /** Always empty. Jest's format has it. */
  filesRemovedList: string[]
  /** How many test files had one that differed. */
  filesUnmatched: number
  /** How many test files had one rewritten. */
  filesUpdated: number
  /** How many matched. */
  matched: number
  /** How many were compared or written. */
  total: number
  /** How many stored ones no test compared. */
  unchecked: number
  /** Those, by test file. */
  uncheckedKeysByFile: UncheckedSnapshot[]
  /** How many differed. */
  unmatched: number
  /** How many were rewritten. */
  updated: number
}

/** Where snapshots are kept. */
export interface SnapshotEnvironment {
  /** The version of the file format. */
  getVersion: () => string
  /** The first line of a snapshot file. */
  getHeader: () => string
  /** The snapshot file of a test file. */
  resolvePath: (filepath: string) => Promise<string>
  /** The file that `toMatchFileSnapshot(rawPath)` means. */
  resolveRawPath: (testPath: string, rawPath: string) => Promise<string>
  /** Replaces a file's content. */
  saveSnapshotFile: (filepath: string, snapshot: string) => Promise<void>
  /** Gives `null` when there is no such file. */
  readSnapshotFile: (filepath: string) => Promise<string | null>
  /** Gives the snapshots of a `.snap` file by their keys, or `null`. With it, the file's text is not read. */
  readSnapshotFileData?: (filepath: string) => Promise<Record<string, string> | null>
  /** Removes a file, if it exists. */
  removeSnapshotFile: (filepath: string) => Promise<void>
}
