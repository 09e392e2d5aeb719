/** The content of a file, or its absence. */
export interface FileInput {
  kind: 'file'
  path: string
  /** `undefined` if the file may have changed between the read and our look at it. Such an input is never current. */
  digest: string | undefined
  /** While the file has this stamp, it need not be read to be compared. */
  stamp: string | undefined
}

/** What some names in a folder are: the candidates of a resolution, the missing ones too. */
export interface NamesInput {
  kind: 'names'
  /** The folder. */
  path: string
  names: string[]
  /** For each name, one of the constants below, or where its link leads. `undefined` as for a file's digest. */
  found: string[] | undefined
  /** The folder's stamp. */
  stamp: string | undefined
}

export const NOTHING = ''
export const A_FILE = 'f'
export const A_FOLDER = 'd'

export type DiskInput = FileInput | NamesInput

/** Something that a piece of work looked at, with what it saw. */
export type Input =
  | DiskInput
  /** Another piece of work, and so all of its inputs. */
  | { kind: 'work'; id: string }
  /** The work may depend on anything. */
  | { kind: 'opaque'; reason: string }

/** What a worker compares with the disk before it evaluates a source that it holds. */
export interface SourceInputs {
  /** The files that went into its code. */
  read: FileInput[]
  /** What decided where its static imports lead. */
  resolved: DiskInput[]
}

/** What a test file loaded by Node's rules, outside installed packages. */
export interface LoadedFiles {
  found: string[]
  /** The paths, as they were asked for, that led to no file. */
  missing: string[]
}
