import type { CoverageShare, SharedCoverageOptions } from '../../engine/remote-coverage.js'
import type { ProvidedContext } from '../../model/context.js'
import type { CancelReason } from '../../model/events.js'
import type { Recording } from '../../model/recording.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { TestSpecificationOptions } from '../../model/specification.js'
import { version } from '../../model/version.js'

/** Both sides of a run must have the same. The package's version follows Vitest's, and does not tell releases apart. */
export const RELEASE: string = `${version} (queue protocol 2)`

/** The options of a project that the coordinator chooses for each run. Agents must agree on the rest. */
export const RUN_OPTIONS = [
  'lastFailed',
  'testNamePattern',
  'tagsFilter',
  'bail',
  'allowOnly',
  'passWithNoTests',
  'includeTaskLocation',
  'sequence',
  'snapshotOptions',
  'experimental',
  'watch',
] as const

/** A file's content, as far as agents must agree on it. */
export interface SourceDigest {
  hash: string
  /** Set on a file that may be an output, so that only a different content counts, and not its absence. */
  isOptional?: boolean
}

/** What the two sides of a run must have in common. Paths start from the checkout. */
export interface Fingerprint {
  sources: Map<string, SourceDigest>
  /** By project, the printed value of each option. */
  options: Map<string, Map<string, string>>
}

/** What a coordinator tells agents about a run. */
export interface Manifest {
  fingerprint: Fingerprint
  projects: Map<string, { options: Pick<SerializedConfig, (typeof RUN_OPTIONS)[number]>; provided: ProvidedContext }>
  coverage: SharedCoverageOptions
  timeout: number
  attempts: number
  /** Set if agents are to replay the files that their records know. */
  incremental?: { verify: number } | undefined
}

/** What agents keep reading while a run lasts. */
export interface RunStatus {
  /** The coordinator's release. Nothing else is read from one of another. */
  version: string
  failedTests: number
  cancelled?: CancelReason
}

/** The data of a job in BullMQ. It is JSON. */
export interface FileOrder extends Omit<TestSpecificationOptions, 'testNamePattern'> {
  project: string
  /** The id of its module on the coordinator. */
  taskId: string
  /** From the checkout. */
  file: string
  pool: string
  testNamePattern?: [source: string, flags: string]
  /** How often an agent has started it. */
  attempts: number
}

/** All that a file did. Paths are the agent's, whose checkout is at `folder`. */
export interface FileResult {
  kind: 'result'
  job: string
  folder: string
  recording: Recording
  /** The content of each attached file, by its path in `attachmentsDir`. */
  attachments: Map<string, Uint8Array>
  coverage: CoverageShare[]
}

/** What an agent tells the coordinator. */
export type Message = { agent: string } & (
  | FileResult
  | { kind: 'failure'; job: string; reason: string }
  | { kind: 'refusal'; reasons: string[] }
)

/** How long a job stays locked, and an agent counts as present, after its last sign of life. */
export function lockDuration(timeout: number): number {
  return Math.ceil(timeout / 6)
}
