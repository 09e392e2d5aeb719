import { availableParallelism } from 'node:os'
import type { CoverageMap } from 'istanbul-lib-coverage'
import { resolve } from 'pathe'
import { nameWarning } from '../discovery/mistakes.js'
import { planMerge } from '../engine/merge.js'
import { failuresIn, type Outcome, outcomeOf } from '../engine/outcome.js'
import { freezeSelection, type RunRequest, type Selection } from '../engine/request.js'
import { noFilesFailure } from '../engine/run-ledger.js'
import type { RunControl } from '../engine/run-queue.js'
import { type RunContext, type RunPlan, type RunResult, TestRun } from '../engine/test-run.js'
import type { TestExecutionMethod } from '../model/events.js'
import type { RunWarning } from '../model/run-warning.js'
import { saveOwnCode } from '../system/own-code.js'
import { withStartingFlags } from '../system/v8-tuning.js'
import { colors } from '../text/colors.js'
import { viewOfOutcome } from './judgement.js'
import type { Lifecycle } from './lifecycle.js'
import { viewOf } from './reported-tasks.js'
import { choicesOf } from './run-arguments.js'
import type { ParseOptions, RunOptions, RunOutcome, TestRunResult } from './run-types.js'
import type { Session } from './session.js'
import { differingTexts } from './unsaved.js'
import type { TestSpecification } from './test-specification.js'

/** A run, in the words of the method that asks for it. */
export interface Order extends RunOptions {
  files: Selection
  method?: TestExecutionMethod
  allTestsRun?: boolean
  /** Whether it passes with no file, whatever `passWithNoTests` says. */
  mayBeEmpty?: boolean
  /** What comes first. The run waits for it, and gets what it provides. */
  announce?: () => Promise<unknown>
  /** Takes the place of the executors. */
  plan?: RunPlan
}

/** A run that has ended, in both forms that callers get. */
export interface Ended {
  outcome: RunOutcome
  /** With every module that the instance knows. It throws the error that ended the run, as older methods do. */
  asResult: () => TestRunResult
}

function isCoverageMap(coverage: unknown): coverage is CoverageMap {
  return typeof (coverage as CoverageMap | undefined)?.fileCoverageFor === 'function'
}

/** Turns orders into requests, and gives each its turn. */
export class Runs {
  constructor(private readonly lifecycle: Lifecycle) {}

  /** The request is made before this returns. */
  async order(order: Order): Promise<Ended> {
    const { openTerms, runs, waits, session } = this.lifecycle
    const { config } = session.workspace.root
    const { files, method = 'run', allTestsRun = false, mayBeEmpty = false, announce } = order
    this.lifecycle.assertOpen()
    if (typeof files !== 'function') this.#admit(files as TestSpecification[])
    return openTerms.during(
      {
        ...choicesOf(order, config.snapshotOptions.updateSnapshot),
        unsaved: differingTexts(order.unsaved, config.root),
      },
      async terms => {
        const needsFiles = !mayBeEmpty && !config.passWithNoTests
        const request: RunRequest = Object.freeze({ ...freezeSelection(files), method, terms, allTestsRun, needsFiles })
        if (announce) await openTerms.prepare(announce)
        this.lifecycle.assertOpen()
        const ended = await runs.add(
          control => this.lifecycle.surroundings.within(() => this.#perform(request, order, control)),
          order.signal,
        )
        await waits.rejoin(config.teardownTimeout)
        return ended
      },
    )
  }

  async mergeReports(directory: string): Promise<Ended> {
    const { readBlobs } = await import('./blob-format.js')
    const { workspace, context, coverage } = this.lifecycle.session
    const stored = await readBlobs(resolve(workspace.root.config.cwd ?? '.', directory))
    const { specifications, plan } = planMerge(stored, workspace, context, this.lifecycle.fileIds)
    if (workspace.root.config.coverage.enabled) plan.coverage = coverage.ofShards(stored.coverages)
    return this.order({ files: specifications, allTestsRun: true, plan })
  }

  /** Lists the tests of files from their text. It takes no turn, and changes no verdict. */
  async parse(
    specifications: readonly TestSpecification[],
    { concurrency = availableParallelism(), unsaved }: ParseOptions = {},
  ): Promise<RunOutcome> {
    const { session, judgement } = this.lifecycle
    session.assertOpen()
    session.assertOwn(specifications)
    const { parseAll } = await import('../discovery/static-parse.js')
    const files = await parseAll(
      specifications,
      concurrency,
      differingTexts(unsaved, session.workspace.root.config.root),
    )
    const projects = specifications.map(({ project }) => project)
    for (const [index, file] of files.entries()) {
      const known = session.state.idMap.get(file.id)
      // Neither a run in progress nor the results of an earlier one may lose their tasks.
      const isFree = !judgement.current?.has(file.id) && known?.result?.startTime === undefined
      if (isFree) session.state.collectFiles(projects[index], [file])
    }
    const failures = files.flatMap((file, index) => failuresIn(file, projects[index]))
    const testModules = files.map((file, index) => viewOf(file, projects[index]))
    return { ...viewOfOutcome(outcomeOf([], failures, false), session.state), testModules, unhandledErrors: [] }
  }

  /** Prints them. By default they are those of the latest search for files. */
  warn(warnings = this.lifecycle.session.specifications.takeWarnings()): void {
    const { output } = this.lifecycle.session.workspace.root
    for (const { message } of warnings) output.warn(colors().yellow(`Warning: ${message}`))
  }

  /** The result of a method that found nothing to do, and told nobody. */
  nothing(isFine: boolean): TestRunResult {
    this.lifecycle.session.assertOpen()
    const { state, workspace } = this.lifecycle.session
    const failures = isFine ? [] : [noFilesFailure(workspace.root.config.mode)]
    const result = { ...viewOfOutcome(outcomeOf([], failures, false), state), unhandledErrors: [] }
    // Callers compare it with `{ testModules: [], unhandledErrors: [] }`.
    const hidden = { enumerable: false }
    return Object.defineProperties(result, { ok: hidden, reason: hidden, failures: hidden })
  }

  #admit(specifications: readonly TestSpecification[]): void {
    const { session } = this.lifecycle
    session.assertOwn(specifications)
    session.specifications.remember(specifications)
  }

  async #perform(request: RunRequest, order: Order, control: RunControl): Promise<Ended> {
    const { files, plan } = order
    const { session, judgement } = this.lifecycle
    // The config may have been loaded again while the run waited.
    if (typeof files !== 'function') session.assertOwn((await request.select()) as TestSpecification[])
    let warnings: RunWarning[] | undefined
    const context: RunContext = {
      ...session.context,
      onOutcome: (outcome, method) => {
        warnings ??= this.#warningsOf(request, order, outcome)
        session.context.onOutcome(outcome, method)
        if (method === 'run' && warnings.length > 0) judgement.latest!.warnings = warnings
      },
    }
    judgement.current = new TestRun(context, request, plan ?? session.plan(request), control)
    const result = await judgement.current.perform().finally(() => {
      judgement.current = undefined
      session.useUnsaved(undefined)
    })
    const { unsaved, mode } = request.terms.of(session.workspace.root).config
    if (request.method === 'run' && mode === 'test' && !unsaved && result.ended.size + Number(!!result.thrown) > 0)
      session.lastRun.record(result.ended, result.failures)
    withStartingFlags(() => saveOwnCode(session.workspace.root.modules.cacheDir))
    this.warn(warnings)
    return this.#present(result, session, warnings)
  }

  /** A shard, a rerun of a few files and a run that was cut short may well lack the tests that a pattern is for. */
  #warningsOf({ terms }: RunRequest, order: Order, { files, reason }: Outcome): RunWarning[] {
    const { specifications, workspace } = this.lifecycle.session
    const { testNamePattern: pattern, dialect } = terms.of(workspace.root).config
    const isWhole = typeof order.files === 'function' && !workspace.root.config.shard && reason !== 'interrupted'
    const ofName = pattern && isWhole ? nameWarning(pattern, files, dialect.nameSeparator) : undefined
    return [...specifications.takeWarnings(), ...(ofName ? [ofName] : [])]
  }

  #present(result: RunResult, { state }: Session, warnings: RunWarning[] = []): Ended {
    const { thrown } = result
    if (thrown?.error instanceof Object) this.lifecycle.counted.set(thrown.error, thrown)
    const outcome = viewOfOutcome(result, state)
    if (isCoverageMap(result.coverage)) outcome.coverage = result.coverage
    if (warnings.length > 0) outcome.warnings = warnings
    const testModules = state.getTestModules()
    return {
      outcome,
      asResult() {
        if (thrown) throw thrown.error
        return { ...outcome, testModules }
      },
    }
  }
}
