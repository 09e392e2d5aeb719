import type { TestArtifact } from '../../model/artifact.js'
import type { ProvidedContext } from '../../model/context.js'
import type { CancelReason, RunEvent } from '../../model/events.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { TestSpecificationOptions } from '../../model/specification.js'
import type { ResolvedCoverageOptions } from '../../config/coverage-types.js'
import type { Sample } from '../../coverage/builtin-provider.js'

/** The options of a project that the coordinator chooses for each run. Agents must agree on the rest. */
export const RUN_OPTIONS = [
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

/** The same among the options of coverage. */
export const COVERAGE_OPTIONS = [
  'enabled',
  'provider',
  'include',
  'exclude',
  'allowExternal',
  'ignoreClassMethods',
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
  coverage: Pick<ResolvedCoverageOptions, (typeof COVERAGE_OPTIONS)[number]>
  timeout: number
  attempts: number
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
  /** From the checkout. */
  file: string
  pool: string
  testNamePattern?: [source: string, flags: string]
  /** How often an agent has started it. */
  attempts: number
}

/** One thing that a file did, in the order of its run. */
export type Step =
  | { kind: 'events'; events: RunEvent[] }
  /** `contents` holds each attached file, by its path in `attachmentsDir`. */
  | { kind: 'artifact'; testId: string; artifact: TestArtifact; contents: Map<string, Uint8Array> }

/** The counts of one script. An agent sends `subject` once in a run. */
export type CoverageShare = Pick<Sample, 'key' | 'counts'> & { subject?: Sample['subject'] }

/** What an agent tells the coordinator. */
export type Message = { agent: string } &
  /** All that a file did. Paths are the agent's, whose checkout is at `folder`. */
  (
    | { kind: 'result'; job: string; folder: string; steps: Step[]; coverage: CoverageShare[] }
    | { kind: 'failure'; job: string; reason: string }
    | { kind: 'refusal'; reasons: string[] }
  )

/** How long a job stays locked, and an agent counts as present, after its last sign of life. */
export function lockDuration(timeout: number): number {
  return Math.ceil(timeout / 6)
}
