import { plainError, type SerializedError } from '../model/error.js'
import type { AfterSuiteRunMeta, CancelReason, TestExecutionMethod } from '../model/events.js'
import type { FailureKind } from '../model/outcome.js'
import type { File } from '../model/task.js'
import { createDebug } from '../system/debug.js'
import { serializeError } from '../text/serialize-error.js'
import type { Audience } from './audience.js'
import { Dispatcher } from './dispatcher.js'
import { addFrames } from './error-frames.js'
import type { Execution } from './executor.js'
import { type Failure, type Outcome, outcomeOf } from './outcome.js'
import type { Project, Specification } from './project.js'
import type { RunRequest } from './request.js'
import { noFilesFailure, RunLedger } from './run-ledger.js'
import { type RunControl, untilAborted } from './run-queue.js'
import type { SnapshotTally } from './snapshot-summary.js'
import type { Standing } from './standing.js'
import type { TaskStore } from './task-store.js'
import type { OpenTerms } from './terms.js'

const debug = createDebug('tutti:run')

/** What lasts from one run to the next. */
export interface RunContext {
  root: Project
  state: TaskStore
  snapshot: SnapshotTally
  standing: Standing
  audience: Audience
  openTerms: OpenTerms
  onCancel: (reason: CancelReason) => Promise<unknown>
  /** Hears the outcome before the reporters do, and again if a later failure changes it. */
  onOutcome: (outcome: Outcome, method: TestExecutionMethod) => void
}

/** The coverage of one run. `hasPassed` is about its files alone. */
export interface RunCoverage {
  begin: (specifications: readonly Specification[]) => Promise<void>
  /** Called however the run ends. */
  end: () => void
  add: (meta: AfterSuiteRunMeta) => unknown
  generate: () => Promise<unknown>
  /** Gives a message for each threshold that was missed, or `undefined` if these results are not judged. */
  judge: (results: unknown, hasPassed: boolean) => Promise<string[] | undefined>
  report: (results: unknown, hasPassed: boolean) => Promise<void>
}

/** How a run gets its results: from executors, or from recordings. */
export interface RunPlan {
  /** Keeps the files of this shard, and sorts them. */
  arrange: (specifications: Specification[]) => Promise<Specification[]>
  /** Called before the reporters hear of the run. */
  begin?: () => void
  /** Runs a project's global setup, unless that is done. */
  setUp?: (project: Project) => Promise<void>
  execute: (execution: Execution) => Promise<void>
  /** Stores what later runs can learn from this one. */
  learn: (ended: ReadonlyMap<File, Specification>, isInterrupted: boolean) => void
  coverage?: RunCoverage | undefined
  /** What had gone wrong before, in the runs that this one replays. */
  inherited?: Failure[]
}

interface Measured {
  results: unknown
  isJudged: boolean
}

/** An outcome, and the error that ended the run early or came from its last reports. */
export interface RunResult extends Outcome {
  thrown?: { error: unknown; isShown: boolean } | undefined
  /** What the coverage provider made of the run. */
  coverage?: unknown
  /** The files that have ended, each with the specification that asked for it. */
  ended: ReadonlyMap<File, Specification>
}

/** One pass over some specifications, from global setup to the last report. It alone decides the outcome. */
export class TestRun {
  readonly #dispatcher: Dispatcher
  #ledger = new RunLedger([])
  /** The failures that are neither in a file nor among the unhandled errors. */
  readonly #own: Failure[] = []
  /** The unhandled errors that are failures by now. */
  readonly #counted = new Set<unknown>()
  #thrown: RunResult['thrown']
  #cancelHandlers: Promise<unknown> | undefined
  #outcome: Outcome | undefined
  #coverage: unknown

  constructor(
    private readonly context: RunContext,
    private readonly request: RunRequest,
    private readonly plan: RunPlan,
    private readonly control: RunControl,
  ) {
    const { state, snapshot, audience, standing } = context
    this.#dispatcher = new Dispatcher({
      method: request.method,
      state,
      audience,
      snapshot,
      cancelled: control.cancelled,
      killed: control.killed,
      onCoverage: meta => plan.coverage?.add(meta),
      onBail: () => control.cancel('test-failure'),
      onFileEnd: (file, project) => standing.endFile(this.#ledger.end(file, project), file),
    })
  }

  /** It rejects only if the run cannot begin. */
  async perform(): Promise<RunResult> {
    const { request, plan, context } = this
    this.#watchForCancel()
    context.state.clearErrors()
    const selected = await request.select()
    this.#ledger = new RunLedger(selected.length > 0 ? await plan.arrange([...selected]) : [])
    debug?.('%s of %d files', request.method, this.#ledger.specifications.length)
    await (request.method === 'collect' ? this.#collect() : this.#run().finally(() => plan.coverage?.end()))
    debug?.('%s, with %d failures', this.#outcome!.reason, this.#outcome!.failures.length)
    return { ...this.#outcome!, thrown: this.#thrown, coverage: this.#coverage, ended: this.#ledger.ended }
  }

  /** Whether the file with this id is among those that it was asked for. */
  has(id: string): boolean {
    return this.#ledger.specifications.some(({ taskId }) => taskId === id)
  }

  /** Takes a failure that some part of the instance has found, before the end or during the last reports. */
  fail(failure: Failure): void {
    const known = this.#outcome?.failures ?? this.#own
    if (known.some(({ kind, error }) => kind === failure.kind && error.message === failure.error.message)) return
    if (!this.#outcome) return void this.#own.push(failure)
    const { files, failures, reason } = this.#outcome
    this.#conclude(outcomeOf(files, [...failures, failure], reason === 'interrupted'))
    this.context.standing.add(failure)
  }

  async #collect(): Promise<void> {
    const { state } = this.context
    await this.#execute()
    for (const file of this.#dispatcher.files) this.#ledger.end(file, state.projectOf(file)!)
    if (this.#thrown) this.#thrown.isShown = false
    this.#conclude(this.#judge(this.#failuresOutsideFiles()))
  }

  async #run(): Promise<void> {
    const { context, request, plan, control } = this
    const { specifications } = this.#ledger
    context.snapshot.clear(request.terms.of(context.root).config.snapshotOptions.updateSnapshot)
    plan.begin?.()
    await context.openTerms.prepare(async () => {
      await plan.coverage?.begin(specifications)
      context.standing.beginRun(specifications, request.allTestsRun)
      await context.audience.runBegan(specifications)?.catch(error => this.#stop('reporter', error))
    })
    if (specifications.length === 0 && request.needsFiles && !plan.inherited?.length)
      this.#own.push(noFilesFailure(context.root.config.mode))
    this.#own.push(...(plan.inherited ?? []))
    await this.#execute()

    const isInterrupted = control.cancelled.aborted
    const hasPassed = !isInterrupted && this.#own.length === 0 && !this.#hasFailedFile()
    if (!this.#thrown) plan.learn(this.#ledger.ended, isInterrupted)
    const measured = await this.#measure(hasPassed)
    this.#coverage = measured?.results
    const failures = this.#failuresOutsideFiles()
    const { ended } = this.#ledger
    const judged = measured?.isJudged ? (request.allTestsRun ? 'whole' : 'part') : undefined
    this.#conclude(this.#judge(failures))
    const wasStopped = control.cancelled.aborted || this.#thrown !== undefined
    context.standing.endRun({ specifications, ended, failures, judged, wasStopped })
    await this.#report(measured, hasPassed)
  }

  async #execute(): Promise<void> {
    const { request, plan, control } = this
    const { specifications } = this.#ledger
    const { cancelled: cancel, killed: kill } = control
    const projects = [...new Set(specifications.map(({ project }) => project))]
    const mayGoOn = (): boolean => specifications.length > 0 && !cancel.aborted && !this.#thrown
    for (const project of new Set([this.context.root, ...projects])) if (mayGoOn()) await this.#setUp(project)
    if (mayGoOn()) {
      const { method, filtersOf } = request
      const termsOf: Execution['termsOf'] = project => request.terms.of(project)
      await plan
        .execute({ specifications, method, filtersOf, termsOf, cancel, kill, sink: this.#dispatcher })
        .catch(error => this.#stop('unhandled', error))
    }
    await this.#dispatcher.finish()
    if (this.#cancelHandlers) await untilAborted(this.#cancelHandlers, kill)
    const timeByServer = new Map(projects.map(({ vite, modules }) => [vite, modules.transformTime]))
    this.context.state.transformTime = [...timeByServer.values()].reduce((sum, time) => sum + time, 0)
  }

  async #setUp(project: Project): Promise<void> {
    const { openTerms, standing } = this.context
    const { cancelled, killed } = this.control
    const { setUp } = this.plan
    if (!setUp || project.config.globalSetup.length === 0) return
    try {
      await openTerms.prepare(() => untilAborted(setUp(project), killed))
      if (!cancelled.aborted) standing.redo(`setup ${project.name}`)
    } catch (error) {
      this.#stop('setup', error, project)
    }
  }

  async #measure(hasPassed: boolean): Promise<Measured | undefined> {
    const { coverage } = this.plan
    if (!coverage || this.#thrown || this.control.killed.aborted) return undefined
    try {
      const results = await coverage.generate()
      const missed = await coverage.judge(results, hasPassed)
      for (const message of missed ?? []) this.fail({ kind: 'threshold', error: plainError(message) })
      return { results, isJudged: missed !== undefined }
    } catch (error) {
      this.#stop('unhandled', error)
      return undefined
    }
  }

  async #report(measured: Measured | undefined, hasPassed: boolean): Promise<void> {
    const { state, audience } = this.context
    const { files, reason } = this.#outcome!
    try {
      await audience.runEnded({ files, errors: state.getUnhandledErrors(), reason, coverage: measured?.results })
      if (measured)
        await this.plan.coverage!.report(measured.results, hasPassed).then(() => audience.coverageReported())
    } catch (error) {
      this.#thrown ??= { error, isShown: false }
      this.fail({ kind: 'reporter', error: serializeError(error) })
    }
    for (const failure of this.#newUnhandled()) this.fail(failure)
  }

  /** Ends the run early. The reporters get the error too, so that a report which is still written is not green. */
  #stop(kind: FailureKind, thrown: unknown, project?: Project): void {
    const { state, root } = this.context
    const earlier = new Set(state.errorsSet)
    state.catchError(thrown, 'Unhandled Error')
    const added = state.getUnhandledErrors().filter(error => !earlier.has(error))
    for (const error of added.length > 0 ? added : [serializeError(thrown)]) {
      addFrames(error, root.config)
      this.#counted.add(error)
      this.#own.push({ kind, error, project })
    }
    this.#thrown ??= { error: thrown, isShown: added.length > 0 }
  }

  #watchForCancel(): void {
    const { cancelled } = this.control
    const onCancel = (): void => {
      debug?.('cancelled: %s', cancelled.reason)
      this.#cancelHandlers = this.context
        .onCancel(cancelled.reason as CancelReason)
        .catch(error => this.context.state.catchError(error, 'Unhandled Error'))
    }
    if (cancelled.aborted) onCancel()
    else cancelled.addEventListener('abort', onCancel)
  }

  #hasFailedFile(): boolean {
    return this.#dispatcher.files.some(file => file.result?.state === 'fail')
  }

  #newUnhandled(): Failure[] {
    const { state, root } = this.context
    const errors: SerializedError[] = state.getUnhandledErrors().filter(error => !this.#counted.has(error))
    for (const error of errors) {
      this.#counted.add(error)
      addFrames(error, root.config)
    }
    if (root.config.dangerouslyIgnoreUnhandledErrors) return []
    return errors.map(error => this.#ledger.attribute(error, this.#dispatcher.origins.get(error)))
  }

  #failuresOutsideFiles(): Failure[] {
    return [...this.#own, ...this.#newUnhandled(), ...this.#ledger.missing()]
  }

  #judge(outsideFiles: Failure[]): Outcome {
    const isInterrupted = this.control.cancelled.aborted && !this.#thrown
    return outcomeOf(this.#dispatcher.files, [...this.#ledger.failuresInFiles(), ...outsideFiles], isInterrupted)
  }

  #conclude(outcome: Outcome): void {
    this.#outcome = outcome
    this.context.onOutcome(outcome, this.request.method)
  }
}
