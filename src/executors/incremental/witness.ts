import { attachedFiles } from '../../engine/attachments.js'
import { plainError } from '../../model/error.js'
import type { RunEvent } from '../../model/events.js'
import type { Trace } from '../../model/incremental/trace.js'
import type { HostCalls } from '../../model/worker-protocol.js'
import type { FileWitness } from '../pool/file-job.js'
import { type Finding, type History, NO_RECORD } from './history.js'
import type { Answer, FileRecord, RecordedInputs } from './record.js'
import { packEvent, packReport, type ReportParts } from './report.js'
import { Results } from './results.js'
import { tellWatchers } from './watchers.js'

/** Their effects are in the events, in the sources of the trace, or in the cancelling of the run. */
const HARMLESS_CALLS = new Set(['emit', 'fetch', 'countFailedTests'])

const NO_TRACE: Omit<Trace, 'opaque'> = {
  sources: [],
  loaded: [],
  read: [],
  variables: { read: [] },
  provided: { read: [] },
  output: [],
}

export interface WitnessParts {
  history: History
  finding: Finding
  /** Why the file runs. Without it, reporters hear nothing of records. */
  reason: string | undefined
  /** What a record says that the run must give. */
  expected: Results | undefined
  cancel: AbortSignal
}

/** Follows one file through its worker, and makes its record. */
export class Witness implements FileWitness {
  readonly isTraced: boolean
  /** Whether the file may have changed what others depend on. */
  mayHaveWritten = false
  readonly #results = new Results()
  readonly #events: string[] = []
  readonly #answers = new Map<string, Answer>()
  readonly #time = Date.now()
  #trace: Trace | undefined
  #opaque: string | undefined

  constructor(private readonly parts: WitnessParts) {
    this.isTraced = !parts.finding.present.untraceable
  }

  watch(calls: HostCalls): HostCalls {
    const id = (text: string): string => this.parts.finding.present.portable.id(text)
    const watched: Partial<HostCalls> = {
      resolve: (environment, specifier, importer) =>
        this.#note(calls.resolve(environment, specifier, importer), found => {
          return ['resolve', environment, id(specifier), importer === undefined ? null : id(importer), id(found)]
        }),
      locate: (environment, specifier, importer) =>
        this.#note(calls.locate(environment, specifier, importer), ({ id: found, manualMock: mock }) => {
          return ['locate', environment, id(specifier), id(importer), id(found), mock ? id(mock) : null]
        }),
      resolveSnapshotPath: path =>
        this.#note(calls.resolveSnapshotPath(path), found => ['resolveSnapshotPath', id(path), id(found)]),
      recordArtifact: (testId, artifact) => {
        if (attachedFiles(artifact).length > 0) this.#opaque ??= 'it attached a file'
        this.#keep(() => packEvent({ type: 'artifact', testId, artifact }))
        return calls.recordArtifact(testId, artifact)
      },
    }
    const others = Object.entries(calls).map(([name, call]: [string, (...args: unknown[]) => unknown]) => {
      const unknown = (...args: unknown[]): unknown => (
        (this.#opaque ??= `it asked the host for ${name}`),
        call(...args)
      )
      return [name, HARMLESS_CALLS.has(name) ? call : unknown]
    })
    return { ...Object.fromEntries(others), ...watched }
  }

  traced(trace: Trace | undefined): void {
    this.#trace = trace
  }

  hear(events: RunEvent[]): RunEvent[] {
    return events.map(given => {
      const event = this.#verified(given)
      this.#results.add(event)
      if (event.type !== 'finished') return (this.#keep(() => packEvent(event)), event)
      const { worker: _worker, importDurations = {}, ...measurements } = event.measurements
      this.#keep(() => packEvent({ ...event, measurements }))
      const opaque = this.#end(importDurations)
      const { reason } = this.parts
      if (reason === undefined) return event
      const incremental = { replayed: false, reason: (reason === NO_RECORD && opaque) || reason }
      return { ...event, measurements: { ...event.measurements, incremental } }
    })
  }

  async #note<T>(asking: Promise<T>, describe: (answer: T) => Answer): Promise<T> {
    const found = await asking.catch((error: unknown) => {
      this.#opaque ??= 'one of its imports could not be resolved'
      throw error
    })
    try {
      const answer = describe(found)
      this.#answers.set(answer.join('\0'), answer)
    } catch {
      this.#opaque ??= 'one of its imports could not be recorded'
    }
    return found
  }

  #keep(pack: () => string): void {
    try {
      this.#events.push(pack())
    } catch {
      this.#opaque ??= 'what it reported could not be recorded'
    }
  }

  /** Fails a file that passes otherwise than its record says. */
  #verified(event: RunEvent): RunEvent {
    const { expected, finding } = this.parts
    const isEnd = event.type === 'task' && event.id === finding.specification.taskId && event.step === 'suite-finished'
    const difference = isEnd && expected && !this.parts.cancel.aborted && this.#results.differenceFrom(expected)
    if (!difference) return event
    const error = plainError(
      `This run differs from the record that would have been replayed: ${difference}.\n` +
        'The file depends on something that is no input, such as the clock or chance. ' +
        'Name that with "// @incremental-input <glob>", or add "// @incremental-exclude".',
    )
    return { ...event, result: { ...event.result, state: 'fail', errors: [...(event.result?.errors ?? []), error] } }
  }

  /** Stores the record, and gives what was opaque. */
  #end(importDurations: ReportParts['importDurations']): string | undefined {
    const { history, finding, cancel } = this.parts
    const { specification, present, declaration } = finding
    const [results, trace] = [this.#results, this.#trace]
    results.end()
    const inputs = this.#inputsOf(trace ?? NO_TRACE)
    const opaque = present.obstacle ?? (trace ? (trace.opaque ?? this.#opaque) : 'its worker did not finish')
    const flaw = results.flaw ?? (cancel.aborted ? 'its last run was cancelled' : undefined)
    const obstacle = results.hasFailed ? 'it failed in its last run' : (declaration.exclusion ?? opaque ?? flaw)
    const record: FileRecord = {
      time: this.#time,
      obstacle,
      hasFailed: results.hasFailed,
      isPartial: results.isPartial || !trace || cancel.aborted,
      inputs,
      report: obstacle ? '' : this.#report(trace!, importDurations),
    }
    this.mayHaveWritten = opaque !== undefined
    if (finding.kind === 'known' && (results.hasFailed || (obstacle && !cancel.aborted))) history.remove(finding.entry)
    history.add(specification, record)
    if (!opaque) tellWatchers(specification, inputs, declaration.files)
    return opaque
  }

  #inputsOf(trace: Omit<Trace, 'opaque'>): RecordedInputs {
    const { present, declaration } = this.parts.finding
    return {
      settings: present.settings,
      declared: declaration.digest,
      configs: present.configs,
      seed: this.#results.isShuffled ? present.setup.config.sequence.seed : undefined,
      variables: present.variables.digests(trace.variables),
      provided: present.provided.digests(trace.provided),
      sources: trace.sources,
      sights: present.sights.linesOf(trace.read, trace.loaded, reason => (this.#opaque ??= reason)),
      answers: [...this.#answers.values()],
    }
  }

  #report({ variables: { read, listed }, output }: Trace, importDurations: ReportParts['importDurations']): string {
    const { variables, portable } = this.parts.finding.present
    const values = (listed === 'all' ? variables.names : read).map(name => [name, variables.get(name)])
    return packReport({ events: this.#events, output, importDurations }, portable.root, Object.fromEntries(values))
  }
}
