import type { NameUse, Sight, SourceUse } from '../../model/incremental/trace.js'

/** The digests of the members of a table that a file read. */
export interface NameDigests {
  read: Record<string, string>
  listed?: [what: NonNullable<NameUse['listed']>, digest: string]
}

/** A question that a file put to the host, and the answer. Ids and paths are portable. */
export type Answer =
  | [call: 'resolve', environment: string, specifier: string, importer: string | null, id: string]
  | [call: 'locate', environment: string, specifier: string, importer: string, id: string, mock: string | null]
  | [call: 'resolveSnapshotPath', testPath: string, path: string]

/** All that one run of a test file depended on. Paths start from the project's root. */
export interface RecordedInputs {
  /** The digest of each setting, by its name. */
  settings: Record<string, string>
  /** The digest of the files that a comment or an option names. */
  declared: string
  /** The digest of the config files and the global setup. A replay goes by their effects instead. */
  configs: string
  /** The seed, if any of its tests were shuffled. */
  seed?: number
  variables: NameDigests
  provided: NameDigests
  sources: SourceUse[]
  /** Each is a `Sight`, as `lineOf` writes it. */
  sights: string[]
  answers: Answer[]
}

/** What the store keeps of one run of a test file. */
export interface FileRecord {
  /** When it began, in milliseconds since the epoch. */
  time: number
  /** Why it cannot be replayed, if so. */
  obstacle?: string
  hasFailed?: boolean
  /** Set unless all its tests were run, by a worker that told what they loaded. */
  isPartial?: boolean
  inputs: RecordedInputs
  /** What it reported, as `packReport` gives it. It is empty if there is an obstacle. */
  report: string
}

/** Records share most of their sights, and a text is quick to find among those that were checked. */
export function lineOf([kind, path, seen]: Sight): string {
  return `${seen}\n${kind}\n${path}`
}

export function sightOf(line: string): Sight {
  const [seen, kind, ...path] = line.split('\n')
  return [kind as Sight[0], path.join('\n'), seen]
}
