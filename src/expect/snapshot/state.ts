import type { SnapshotEnvironment, SnapshotResult, SnapshotUpdateState } from '../../model/snapshot.js'
import type { FormatOptions } from '../../text/print.js'
import { settings } from '../settings.js'
import { inStyleOf, normalizeNewlines, parseSnapshotFile, printSnapshotFile, type SnapshotData } from './file-format.js'
import { callSiteOf, type InlineSnapshot, writeInlineSnapshots } from './inline.js'
import { serialize, stripSnapshotIndentation } from './serialize.js'
import type { SnapshotMatchOptions, SnapshotReturnOptions, SnapshotStateOptions } from './types.js'

type Tally = 'added' | 'matched' | 'unmatched' | 'updated'

/** In a snapshot file, a text of several lines starts below its key. */
function onOwnLines(text: string): string | undefined {
  return text.includes('\n') ? `\n${text}\n` : undefined
}

function asStored(text: string): string {
  return settings.config.dialect.escapesCarriageReturns ? text : normalizeNewlines(text)
}

/** The snapshots of one test file while it runs. */
export class SnapshotState {
  /** How many snapshots were written for the first time. */
  added = 0
  /** How many were as stored. */
  matched = 0
  /** How many differed. */
  unmatched = 0
  /** How many were replaced. */
  updated = 0
  /** Whether a diff shows unchanged lines too. */
  readonly expand: boolean
  /** How many snapshots each test name has taken. Image-snapshot packages use it under this name. */
  readonly _counters: Map<string, number> = new Map()
  /** Which snapshots may be written. Image-snapshot packages use it under this name. */
  readonly _updateSnapshot: SnapshotUpdateState
  /** Where snapshots are kept. */
  readonly environment: SnapshotEnvironment

  readonly #format: FormatOptions | undefined
  readonly #textsThatRan: SnapshotStateOptions['textsThatRan']
  readonly #storedText: string | null
  readonly #stored: SnapshotData
  readonly #unchecked: Set<string>
  readonly #changed = new Map<string, string>()
  readonly #raw = new Map<string, string>()
  /** By place. Those that already match are kept too, to notice a call that sees different values. */
  readonly #inline = new Map<string, InlineSnapshot & { isChanged: boolean }>()
  /** What takes back each step of a test, for a retry. */
  readonly #undo = new Map<string, (() => unknown)[]>()

  private constructor(
    /** The test file. */
    readonly testFilePath: string,
    /** Its snapshot file. */
    readonly snapshotPath: string,
    storedText: string | null,
    storedData: SnapshotData | null | undefined,
    options: SnapshotStateOptions,
  ) {
    this.expand = options.expand ?? false
    this._updateSnapshot = options.updateSnapshot
    this.environment = options.snapshotEnvironment
    this.#format = options.snapshotFormat
    this.#textsThatRan = options.textsThatRan
    this.#storedText = storedText
    this.#stored = storedData ? Object.assign(Object.create(null), storedData) : this.#parse(storedText ?? '')
    this.#unchecked = new Set(Object.keys(this.#stored))
  }

  /** Reads the stored snapshots of a test file. */
  static async create(testFilePath: string, options: SnapshotStateOptions): Promise<SnapshotState> {
    const environment = options.snapshotEnvironment
    const path = await environment.resolvePath(testFilePath)
    if (!environment.readSnapshotFileData)
      return new SnapshotState(testFilePath, path, await environment.readSnapshotFile(path), undefined, options)
    const data = await environment.readSnapshotFileData(path)
    return new SnapshotState(testFilePath, path, data ? '' : null, data, options)
  }

  /** Which snapshots may be written. */
  get snapshotUpdateState(): SnapshotUpdateState {
    return this._updateSnapshot
  }

  /** The keys of the stored snapshots that no test has compared. */
  getUncheckedKeys(): string[] {
    return [...this.#unchecked]
  }

  /** Keeps the snapshots of a test that did not get to compare them. */
  markSnapshotsAsCheckedForTest(name: string): void {
    const testName = normalizeNewlines(name)
    for (const key of this.#unchecked) {
      const text = normalizeNewlines(key)
      if (text.startsWith(testName) && /^(?: > [^]*)? \d+$/.test(text.slice(testName.length)))
        this.#unchecked.delete(key)
    }
  }

  /** Takes back all that a test did, so that its next attempt is held to the same snapshots. */
  clearTest(testId: string): void {
    for (const undo of this.#undo.get(testId)?.reverse() ?? []) undo()
    this.#undo.delete(testId)
  }

  /** Takes the next key of a test. */
  nextKey(testId: string, testName: string): { key: string; count: number } {
    const count = (this._counters.get(testName) ?? 0) + 1
    this._counters.set(testName, count)
    this.#onClear(testId, () => this._counters.set(testName, this._counters.get(testName)! - 1))
    return { key: `${testName} ${count}`, count }
  }

  /** Compares a value with its snapshot, and notes a new or changed one where that is allowed. */
  match(options: SnapshotMatchOptions): SnapshotReturnOptions {
    const { testId, received, rawSnapshot, isInline, compare } = options
    const next = this.nextKey(testId, options.testName)
    const key = this.#storedKey(options.key ?? next.key)
    if (!isInline) this.#unchecked.delete(key)
    const text = (rawSnapshot || compare) && typeof received === 'string' ? received : serialize(received, this.#format)
    const expected = this.#expected(key, text, options)
    const verdict = expected === undefined ? undefined : compare?.(expected)
    const actual = verdict?.resolved ?? (rawSnapshot ? text : text.trim())
    const isSame = verdict?.pass ?? actual === expected
    const outcome = isSame ? 'matched' : this.#outcomeOfDifference(expected)
    const isWritten = outcome === 'added' || outcome === 'updated'
    if (isInline && (isWritten || this._updateSnapshot === 'all')) this.#noteInline(actual, isWritten, options)
    else if (isWritten && rawSnapshot) this.#note(testId, this.#raw, rawSnapshot.file, actual)
    else if (isWritten) this.#note(testId, this.#changed, key, asStored(onOwnLines(verdict ? actual : text) ?? text))
    this.#count(testId, outcome)
    return { pass: outcome !== 'unmatched', key, count: next.count, actual, expected: verdict?.expected ?? expected }
  }

  /** Writes what has changed, and tells what happened. */
  async pack(): Promise<SnapshotResult> {
    const removed = this._updateSnapshot === 'all' ? this.getUncheckedKeys() : []
    const fileDeleted = await this.#saveFile(removed)
    for (const [path, content] of this.#raw) await this.environment.saveSnapshotFile(path, content)
    await this.#saveInline()
    const uncheckedKeys = this.getUncheckedKeys()
    const { added, matched, unmatched, updated } = this
    const unchecked = fileDeleted ? 0 : uncheckedKeys.length
    return { filepath: this.testFilePath, added, matched, unmatched, updated, fileDeleted, unchecked, uncheckedKeys }
  }

  /** @internal */
  upcoming(testName: string): string | undefined {
    return this.#stored[this.#storedKey(`${testName} ${(this._counters.get(testName) ?? 0) + 1}`)]?.trim()
  }

  /** A key with a carriage return is found however the file has it, so that either dialect opens the other's files. */
  #storedKey(key: string): string {
    return [key, normalizeNewlines(key)].find(form => form in this.#stored) ?? asStored(key)
  }

  #parse(text: string): SnapshotData {
    try {
      return parseSnapshotFile(text, this.snapshotPath)
    } catch (error) {
      if (this._updateSnapshot !== 'all') throw error
      return Object.create(null)
    }
  }

  #expected(
    key: string,
    actual: string,
    { isInline, inlineSnapshot, rawSnapshot }: SnapshotMatchOptions,
  ): string | undefined {
    if (isInline) return inlineSnapshot === undefined ? undefined : stripSnapshotIndentation(inlineSnapshot).trim()
    if (!rawSnapshot) return (this.#changed.get(key) ?? this.#stored[key])?.trim()
    // Git may have checked the file out with other line endings.
    return actual.includes('\r\n') ? rawSnapshot.content : rawSnapshot.content?.replaceAll('\r\n', '\n')
  }

  #outcomeOfDifference(expected: string | undefined): Tally {
    if (expected === undefined)
      return this._updateSnapshot === 'all' || this._updateSnapshot === 'new' ? 'added' : 'unmatched'
    return this._updateSnapshot === 'all' ? 'updated' : 'unmatched'
  }

  #onClear(testId: string, undo: () => unknown): void {
    const steps = this.#undo.get(testId)
    if (steps) steps.push(undo)
    else this.#undo.set(testId, [undo])
  }

  #count(testId: string, tally: Tally): void {
    this[tally]++
    this.#onClear(testId, () => this[tally]--)
  }

  #note<Value>(testId: string, notes: Map<string, Value>, key: string, value: Value): void {
    if (!notes.has(key)) this.#onClear(testId, () => notes.delete(key))
    notes.set(key, value)
  }

  #noteInline(snapshot: string, isChanged: boolean, options: SnapshotMatchOptions): void {
    const { testId, assertionName: matcherName = 'toMatchInlineSnapshot', inlineSnapshot: previous } = options
    const argument = options.argument ?? (previous === undefined ? 'new' : 'last')
    const frame = callSiteOf(options.error ?? new Error('snapshot'))
    const place = `${frame.file}:${frame.line}:${frame.column}`
    const earlier = this.#inline.get(place)
    if (earlier && earlier.snapshot !== snapshot) {
      earlier.isChanged = false
      throw Object.assign(new Error(`${matcherName} with different snapshots cannot be called at the same location`), {
        actual: snapshot,
        expected: earlier.snapshot,
      })
    }
    if (!earlier)
      this.#note(testId, this.#inline, place, { frame, matcherName, snapshot, argument, previous, isChanged })
  }

  async #saveFile(removed: string[]): Promise<boolean> {
    const data: SnapshotData = Object.assign(Object.create(null), this.#stored, Object.fromEntries(this.#changed))
    for (const key of removed) delete data[key]
    if (Object.keys(data).length === 0) {
      const isDeleted = this.#storedText !== null && this._updateSnapshot === 'all'
      if (isDeleted) await this.environment.removeSnapshotFile(this.snapshotPath)
      return isDeleted
    }
    if (this.#changed.size + removed.length === 0) return false
    const text = inStyleOf(this.#storedText, printSnapshotFile(data, this.environment.getHeader()))
    await this.environment.saveSnapshotFile(this.snapshotPath, text)
    return false
  }

  async #saveInline(): Promise<void> {
    const changed = [...this.#inline.values()].filter(inline => inline.isChanged)
    for (const file of new Set(changed.map(inline => inline.frame.file))) {
      const source = (await this.environment.readSnapshotFile(file)) ?? ''
      const snapshots = changed.filter(inline => inline.frame.file === file)
      const written = writeInlineSnapshots(source, snapshots, this.#textsThatRan?.(file))
      if (written !== source) await this.environment.saveSnapshotFile(file, written)
    }
  }
}
