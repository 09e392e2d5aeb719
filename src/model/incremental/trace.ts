/** How a path, or the machine, was looked at. `system/sights/disk.ts` says what each way sees. */
export type SightKind =
  | 'content'
  | 'entry'
  | 'status'
  | 'listing'
  | 'tree'
  | 'stem'
  | 'library'
  | `installed:${string}`
  | `glob:${string}`
  | `machine:${string}`

/** Something that was looked at, and what was seen. */
export type Sight = [kind: SightKind, path: string, seen: string]

/** A worker leaves the reading of a file to the host: what it saw of a content may be this, then the file's stamp. */
export const STAMPED = '@'

/** A source as one test file used it. Its digests name no path above the root. */
export interface SourceUse {
  environment: string
  id: string
  /** The digest of its code and its map. */
  whole: string
  /** The digest of where its static imports lead. */
  targets: string
  /** The length of its code, if that must be the same too. */
  length?: number
  /** Left out if all of it counts. */
  part?: UsedPart
}

/** A source without the bodies of the functions that a test file neither ran nor read. */
export interface UsedPart {
  /** A digit for each function that is in no unused one, in the order of the text: whether it was used. */
  ran: string
  digest: string
  /** Where each unused body starts and ends, if any offset has to be moved past them. */
  holes?: number[]
  /** The offsets that stack traces showed, and the digest of the positions that they stood for. */
  frames?: { offsets: number[]; digest: string }
}

/** All that a worker saw one test file use. */
export interface Trace {
  /** The first thing that it did whose inputs cannot be known. */
  opaque: string | undefined
  sources: SourceUse[]
  /** What Node's rules looked at to load modules. */
  loaded: Sight[]
  /** What the file itself looked at. */
  read: Sight[]
  variables: NameUse
  provided: NameUse
  /** What it wrote past the console. */
  output: [stream: 'stdout' | 'stderr', text: string][]
}

/** Which members of a table were read. */
export interface NameUse {
  read: string[]
  /** Whether the list of its names was, or all of it. */
  listed?: 'names' | 'all'
}

/** How an incremental run treated a file. */
export interface IncrementalUse {
  /** Whether its results come from a record. */
  replayed: boolean
  /** Why it ran: the first input that changed, or what makes it run each time. */
  reason: string | undefined
}
