import process from 'node:process'
import { harness } from '../../harness/resident.js'
import type { CancelReason, TestExecutionMethod } from '../../model/events.js'
import { DurationPacker } from '../../model/import-durations.js'
import type { FileOutcome, HostCalls, ProjectSetup, WorkerExecuteContext } from '../../model/worker-protocol.js'
import { useColors } from '../../text/colors.js'
import { setDefines } from '../defines.js'
import { mapStackTraces } from '../modules/stack-traces.js'
import { FileRun } from './file-run.js'
import { createModuleRunner, type ModuleRunner, offerImport } from './pool-contract.js'
import { Registry } from './registry.js'
import { snapshotPaths } from './snapshots.js'

const VITE_FLAGS = ['DEV', 'PROD']

/** Runs test files in workerd. It restores nothing: an isolated file gets a workerd of its own. */
export class TestWorker {
  readonly #runner: ModuleRunner
  readonly #durations = new DurationPacker()
  #world: { setup: ProjectSetup; registry: Registry } | undefined
  #run: FileRun | undefined

  constructor(
    private readonly calls: HostCalls,
    onModuleRunner: ((runner: ModuleRunner) => void) | undefined,
  ) {
    this.#runner = createModuleRunner(calls)
    onModuleRunner?.(this.#runner)
    mapStackTraces(filename => this.#world?.registry.definitions.get(filename))
    process.on('uncaughtException', error => this.#run?.reportUnhandled('Uncaught Exception', error))
    process.on('unhandledRejection', error => this.#run?.reportUnhandled('Unhandled Rejection', error))
  }

  async runFile(method: TestExecutionMethod, context: WorkerExecuteContext): Promise<FileOutcome> {
    const { setup, delivery, slot } = context.tutti
    if (setup && this.#world)
      return { events: [], measurements: {}, retirement: 'its modules are those of an earlier run', declined: true }
    const world = (this.#world ??= this.#enter(setup!))
    Object.assign(process.env, { VITEST_POOL_ID: String(slot), VITEST_WORKER_ID: String(context.workerId) })
    if (delivery) world.registry.accept(delivery)
    this.#run = new FileRun({ context, ...world, calls: this.calls })
    const events = await this.#run.execute(method)
    const spans = world.registry.timer.take(world.setup.config.experimental.importDurations.limit)
    return { events, measurements: {}, imports: this.#durations.pack(spans) }
  }

  cancel(reason: CancelReason): void {
    this.#run?.cancel(reason)
  }

  /** Ends what files that shared it have set up. */
  async stop(): Promise<void> {
    if (this.#world?.setup.config.isolate === false) await harness.dispose()
  }

  #enter(setup: ProjectSetup): { setup: ProjectSetup; registry: Registry } {
    for (const name of [...VITE_FLAGS, ...setup.configuredVariables])
      if (setup.env[name] !== undefined) process.env[name] = setup.env[name]
    useColors(!setup.config.disableColors)
    setDefines(setup)
    snapshotPaths.askHost = setup.hostResolvesSnapshots ? this.calls.resolveSnapshotPath : undefined
    const registry = new Registry(setup.config, this.#runner)
    registry.metaEnv.SSR = true
    offerImport(specifier => registry.import(specifier))
    return { setup, registry }
  }
}
