import { TuttiError } from '../../model/error.js'
import type { SnapshotResult } from '../../model/snapshot.js'
import { isObject } from '../equality/kinds.js'
import { matchesShape } from '../equality/testers.js'
import { settings } from '../settings.js'
import { withPropertyMatchers } from './serialize.js'
import { SnapshotState } from './state.js'
import type { AssertOptions, MatchResult, SnapshotStateOptions } from './types.js'

/** Compares values with snapshots, for any number of test files. */
export class SnapshotClient {
  /** The state of each file that has been set up. */
  readonly snapshotStateMap: Map<string, SnapshotState> = new Map()

  /** `isEqual` decides whether a value has the properties that a snapshot asks for. */
  constructor(private readonly options: { isEqual?: (received: unknown, expected: unknown) => boolean } = {}) {}

  /** Reads the snapshots of a test file. */
  async setup(filepath: string, options: SnapshotStateOptions): Promise<void> {
    if (!this.snapshotStateMap.has(filepath))
      this.snapshotStateMap.set(filepath, await SnapshotState.create(filepath, options))
  }

  /** Writes what has changed for a test file, and forgets it. */
  async finish(filepath: string): Promise<SnapshotResult> {
    const state = this.getSnapshotState(filepath)
    this.snapshotStateMap.delete(filepath)
    return state.pack()
  }

  /** Keeps the snapshots of a test that did not run. */
  skipTest(filepath: string, testName: string): void {
    this.getSnapshotState(filepath).markSnapshotsAsCheckedForTest(testName)
  }

  /** Takes back what a test did, before it runs again. */
  clearTest(filepath: string, testId: string): void {
    this.snapshotStateMap.get(filepath)?.clearTest(testId)
  }

  /** The state of a file that has been set up. */
  getSnapshotState(filepath: string): SnapshotState {
    const state = this.snapshotStateMap.get(filepath)
    if (!state)
      throw new TuttiError(
        'SNAPSHOTS_NOT_SET_UP',
        `The snapshots of ${filepath} are not open. A snapshot can only be taken while the file's tests run.`,
      )
    return state
  }

  /** Compares a value with its snapshot. */
  match(options: AssertOptions): MatchResult {
    const { filepath, name, message, properties, received, testId = name, isInline = false, ...rest } = options
    const state = this.getSnapshotState(filepath)
    const testName = message ? `${name} > ${message}` : name
    if (properties && !isObject(received))
      throw new Error('Received value must be an object when the matcher has properties')
    if (properties && !(this.options.isEqual ?? matchesShape)(received, properties)) {
      state.nextKey(testId, testName)
      return { pass: false, message: () => 'Snapshot properties mismatched', actual: received, expected: properties }
    }
    const subject = properties ? withPropertyMatchers(received, properties) : received
    const { pass, key, actual, expected } = state.match({ ...rest, testId, testName, isInline, received: subject })
    return { pass, message: () => `Snapshot \`${key}\` mismatched`, actual, expected }
  }

  /** Compares a value with the content of a file. */
  async matchRaw(options: AssertOptions): Promise<MatchResult> {
    const { environment, snapshotPath } = this.getSnapshotState(options.filepath)
    if (!options.rawSnapshot) throw new TuttiError('INVALID_ARGUMENT', 'A raw snapshot needs the option rawSnapshot.')
    const file = await environment.resolveRawPath(options.filepath, options.rawSnapshot.file)
    if (file === snapshotPath && settings.config.dialect.refusesOwnSnapshotFile)
      throw new Error(`File snapshot cannot use the same path as the test snapshot file: ${file}`)
    const content = options.rawSnapshot.content ?? (await environment.readSnapshotFile(file)) ?? undefined
    return this.match({ ...options, rawSnapshot: { file, content } })
  }

  /** Like `match`, but it throws on a difference. */
  assert(options: AssertOptions): void {
    this.enforce(options.filepath, this.match(options))
  }

  /** Like `matchRaw`, but it rejects on a difference. */
  async assertRaw(options: AssertOptions): Promise<void> {
    this.enforce(options.filepath, await this.matchRaw(options))
  }

  /** Throws the error of a comparison that failed. */
  enforce(filepath: string, { pass, message, actual, expected }: MatchResult, prefix?: string): void {
    if (pass) return
    const diffOptions = this.getSnapshotState(filepath).expand ? { expand: true } : undefined
    throw Object.assign(new Error(prefix ? `${prefix}: ${message()}` : message()), { actual, expected, diffOptions })
  }

  /** Forgets every file without writing. */
  clear(): void {
    this.snapshotStateMap.clear()
  }
}

/** The client that the snapshot matchers use. */
export const snapshotClient: SnapshotClient = new SnapshotClient()
