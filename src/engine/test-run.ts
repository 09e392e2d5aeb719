import type { TestModule } from '../api/reported-tasks.js'
import type { TestRunEndReason } from '../api/reporter.js'
import type { TestSpecification } from '../api/test-specification.js'
import type { Vitest } from '../api/vitest.js'
import type { CancelReason, TestExecutionMethod } from '../model/events.js'
import { invalidOption } from '../config/values.js'
import type { Coverage } from '../coverage/coverage.js'
import { Dispatcher } from './dispatcher.js'
import { updateDurations } from './durations.js'
import { addFrames } from './error-frames.js'
import type { Executor } from './executor.js'
import type { GlobalSetups } from './global-setup.js'
import type { ReporterHub } from './reporter-hub.js'
import { cacheKeyOf, durationOf } from './results-cache.js'
import { type RunControl, untilAborted } from './run-queue.js'

/** What lasts from one run to the next. */
export interface RunContext {
  vitest: Vitest
  hub: ReporterHub
  executor: Executor
  globalSetups: GlobalSetups
  coverage: Coverage
  onCancel: (reason: CancelReason) => Promise<unknown>
}

/** The errors that a run has both shown to its reporters and thrown. */
export const reportedErrors = new WeakSet<object>()

/** Keeps the files of this shard, and sorts them. */
async function arrange(vitest: Vitest, specifications: readonly TestSpecification[]): Promise<TestSpecification[]> {
  const { shard, passWithNoTests, sequence } = vitest.config
  if (specifications.length === 0) return []
  const sequencer = new sequence.sequencer(vitest)
  if (shard && shard.count > specifications.length && !passWithNoTests) {
    throw invalidOption(
      `The option "shard" asks for ${shard.count} parts, but there are only ${specifications.length} test files.`,
    )
  }
  return sequencer.sort(shard ? await sequencer.shard([...specifications]) : [...specifications])
}

function hasDangerousImport(module: TestModule): boolean {
  const { failOnDanger, thresholds } = module.project.globalConfig.experimental.importDurations
  return (
    failOnDanger &&
    Object.values(module.diagnostic().importDurations).some(({ totalTime }) => totalTime >= thresholds.danger)
  )
}

/** A failure is one more error of the run, whose reports must still be written. */
function recordDurations({ config, state }: Vitest, modules: TestModule[]): void {
  try {
    updateDurations(
      config.durations!,
      config.root,
      new Map(modules.map(module => [cacheKeyOf(module), durationOf(module)])),
    )
  } catch (error) {
    state.catchError(error, 'Unhandled Error')
  }
}

/** Tells the reporters that a run is over. */
export async function reportEnd(
  { vitest, hub }: Pick<RunContext, 'vitest' | 'hub'>,
  modules: TestModule[],
  reason: TestRunEndReason,
  coverage?: unknown,
): Promise<void> {
  if (vitest.config.updateDurations && reason !== 'interrupted') recordDurations(vitest, modules)
  const errors = vitest.state.getUnhandledErrors()
  for (const error of errors) addFrames(error, vitest.config)
  if (reason !== 'passed' || (errors.length > 0 && !vitest.config.dangerouslyIgnoreUnhandledErrors)) vitest.markFailed()
  if (modules.some(hasDangerousImport)) vitest.markFailed()
  if (coverage) await hub.report('onCoverage', coverage)
  await hub.report('onTestRunEnd', modules, errors, reason)
  await hub.report(
    'onFinished',
    modules.map(module => module.task),
    errors,
    coverage,
  )
}

/** One pass over some specifications, from global setup to the last report. */
export class TestRun {
  readonly #dispatcher: Dispatcher
  #cancelHandlers: Promise<unknown> | undefined

  constructor(
    private readonly context: RunContext,
    private readonly control: RunControl,
    private readonly method: TestExecutionMethod,
  ) {
    const {
      vitest: { state, snapshot },
      hub,
      coverage,
    } = context
    this.#dispatcher = new Dispatcher({
      method,
      state,
      hub,
      snapshot,
      killed: control.killed,
      onCoverage: meta => coverage.add(meta),
      onBail: () => control.cancel('test-failure'),
    })
    const onCancel = (): void => {
      this.#cancelHandlers = context
        .onCancel(control.cancelled.reason as CancelReason)
        .catch(error => state.catchError(error, 'Unhandled Error'))
    }
    if (control.cancelled.aborted) onCancel()
    else control.cancelled.addEventListener('abort', onCancel)
    state.clearErrors()
  }

  async collect(specifications: readonly TestSpecification[]): Promise<void> {
    const { vitest } = this.context
    await this.#execute(await arrange(vitest, specifications))
    if (vitest.state.errorsSet.size > 0 || this.#dispatcher.modules.some(module => !module.ok())) vitest.markFailed()
  }

  async run(specifications: readonly TestSpecification[], allTestsRun: boolean): Promise<void> {
    const { vitest, hub, coverage } = this.context
    const arranged = await arrange(vitest, specifications)
    vitest.snapshot.clear()
    await coverage.beginRun()
    if (!hub.isInitialized) await hub.report('onInit', vitest)
    await hub.report('onTestRunStart', arranged)
    try {
      await this.#execute(arranged)
    } catch (error) {
      // A report that is written all the same must not be green.
      vitest.state.catchError(error, 'Unhandled Error')
      if (error instanceof Object) reportedErrors.add(error)
      await reportEnd(this.context, this.#dispatcher.modules, 'failed')
      throw error
    }
    const { modules } = this.#dispatcher
    const hasFailed = arranged.length === 0 ? !vitest.config.passWithNoTests : modules.some(module => !module.ok())
    const reason = this.control.cancelled.aborted ? 'interrupted' : hasFailed ? 'failed' : 'passed'
    vitest.cache.record(modules)
    const results = this.control.killed.aborted ? undefined : await coverage.generate(allTestsRun)
    this.control.isConcluding = true
    await reportEnd(this.context, modules, reason, results)
    if (results) await coverage.report(results, { allTestsRun, hasPassed: reason === 'passed' })
  }

  async #execute(specifications: TestSpecification[]): Promise<void> {
    const { vitest, executor, globalSetups } = this.context
    const { cancelled: cancel, killed: kill } = this.control
    const projects = [...new Set(specifications.map(({ project }) => project))]
    try {
      if (specifications.length === 0 || cancel.aborted) return
      await untilAborted(globalSetups.setUp(new Set([vitest.getRootProject(), ...projects])), kill)
      await executor.execute({ specifications, method: this.method, sink: this.#dispatcher, cancel, kill })
    } finally {
      await this.#dispatcher.finish()
      if (this.#cancelHandlers) await untilAborted(this.#cancelHandlers, kill)
      vitest.state.transformTime = projects.reduce((sum, { modules }) => sum + modules.transformTime, 0)
      vitest.watcher.invalidates.clear()
    }
  }
}
