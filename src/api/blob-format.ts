import { createHash } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { parse, stringify } from 'flatted'
import { join } from 'pathe'
import { type SerializedError, TuttiError } from '../model/error.js'
import type { AsyncLeak } from '../model/events.js'
import { recordedFile, type Recording, recordingOf } from '../model/recording.js'
import type { SnapshotSummary } from '../model/snapshot.js'
import type { StoredRuns } from '../model/stored-runs.js'
import type { File } from '../model/task.js'

/** What one run leaves for `--merge-reports`. */
export interface Blob {
  recordings: Recording[]
  /** An error for each file that was asked for, and did not run to its end. */
  notRun: SerializedError[]
  errors: SerializedError[]
  leaks: AsyncLeak[]
  coverage: unknown
  snapshots: SnapshotSummary
  /** In milliseconds. */
  executionTime: number
}

/** Version 1 held the finished trees, and nothing of the files that did not run. */
type FirstBlob = Omit<Blob, 'recordings' | 'notRun'> & { files: File[] }

interface Shard {
  index: number
  count: number
}

/** The outside of a blob, which stays the same in every version. */
interface Envelope {
  format: typeof FORMAT
  version: number
  shard?: Shard
  label?: string
  /** The SHA-256 of `data`. */
  checksum: string
  /** The blob in the notation of flatted, because tasks refer to their parents. */
  data: string
}

const FORMAT = 'tutti-blob'
const VERSION = 2

function checksumOf(data: string): string {
  return createHash('sha256').update(data).digest('hex')
}

export function printBlob(blob: Blob, shard: Shard | undefined, label?: string): string {
  const data = stringify(blob, (_key, value) => (typeof value === 'bigint' ? `${value}n` : value))
  return JSON.stringify({
    format: FORMAT,
    version: VERSION,
    shard,
    label,
    checksum: checksumOf(data),
    data,
  } satisfies Envelope)
}

function readEnvelope(path: string): Envelope {
  let envelope: Partial<Envelope> | null
  try {
    envelope = JSON.parse(readFileSync(path, 'utf8'))
  } catch (error) {
    throw new TuttiError('BLOB_DAMAGED', `${path} is damaged, or is not a blob report: ${(error as Error).message}`)
  }
  if (envelope?.format !== FORMAT || typeof envelope.version !== 'number') {
    throw new TuttiError(
      'BLOB_FOREIGN',
      `${path} is not a blob report of Tutti. Keep only the files of --reporter=blob in its folder.`,
    )
  }
  if (envelope.version > VERSION) {
    throw new TuttiError(
      'BLOB_TOO_NEW',
      `${path} has version ${envelope.version} of the blob format, and this Tutti reads up to ${VERSION}. ` +
        'Update Tutti.',
    )
  }
  if (typeof envelope.data !== 'string' || envelope.checksum !== checksumOf(envelope.data)) {
    throw new TuttiError(
      'BLOB_DAMAGED',
      `${path} is damaged: its content does not match its checksum. Run that shard again.`,
    )
  }
  return envelope as Envelope
}

function contentOf({ version, data }: Envelope): Blob {
  if (version > 1) return parse(data) as Blob
  const { files, ...rest } = parse(data) as FirstBlob
  return { ...rest, recordings: files.map(recordingOf), notRun: [] }
}

function listBlobs(directory: string): string[] {
  try {
    // Hidden files are the system's, or drafts of a writer that was killed.
    return readdirSync(directory)
      .filter(name => !name.startsWith('.'))
      .sort()
      .map(name => join(directory, name))
  } catch (error) {
    throw new TuttiError('BLOBS_NOT_FOUND', `Cannot read the blob reports in ${directory}: ${(error as Error).message}`)
  }
}

function requireEveryShard(envelopes: Envelope[], label: string | undefined, directory: string): void {
  const shards = envelopes.flatMap(one => (one.label === label && one.shard) || [])
  const present = new Set(shards.map(({ index, count }) => `${index}/${count}`))
  const wanted = [...new Set(shards.map(shard => shard.count))].flatMap(count =>
    Array.from({ length: count }, (_, index) => `${index + 1}/${count}`),
  )
  const missing = wanted.filter(shard => !present.has(shard))
  if (missing.length > 0)
    throw new TuttiError(
      'SHARD_MISSING',
      `${directory} lacks the blob report of shard ${missing.join(', ')}${label ? ` with the label "${label}"` : ''}, ` +
        'so the result would be incomplete.',
    )
}

/** Reads every blob in a folder. It refuses a damaged or foreign file, and a set of shards with one missing. */
export async function readBlobs(directory: string): Promise<StoredRuns> {
  const envelopes = listBlobs(directory).map(readEnvelope)
  if (envelopes.length === 0)
    throw new TuttiError(
      'BLOBS_NOT_FOUND',
      `There are no blob reports in ${directory}. Write some with --reporter=blob.`,
    )
  for (const label of new Set(envelopes.map(one => one.label))) requireEveryShard(envelopes, label, directory)
  const blobs = envelopes.map(contentOf)
  const startOf = (recording: Recording): number => recordedFile(recording).result?.startTime ?? 0
  const recordings = blobs.flatMap(blob => blob.recordings).sort((a, b) => startOf(a) - startOf(b))
  return {
    recordings,
    files: recordings.map(recordedFile),
    notRun: blobs.flatMap(blob => blob.notRun),
    errors: blobs.flatMap(blob => blob.errors),
    leaks: blobs.flatMap(blob => blob.leaks),
    coverages: blobs.map(blob => blob.coverage).filter(Boolean),
    snapshots: blobs.map(blob => blob.snapshots),
    executionTimes: blobs.map(blob => blob.executionTime),
  }
}
