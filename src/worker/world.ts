import type { Harness } from '../harness/platform.js'
import type { Environment, EnvironmentReturn } from '../model/environment.js'
import type { ContextTestEnvironment, ProjectSetup } from '../model/worker-protocol.js'
import { now } from './clock.js'
import { setDefines } from './defines.js'
import { environmentOptions, loadEnvironment, viteEnvironmentOf } from './enter-environment.js'
import { setEnvironmentDialect } from './environments/dialect.js'
import { FileModules } from './modules/file-modules.js'
import type { WorkerModules } from './modules/worker-modules.js'
import type { ResidentHarness } from './resident-harness.js'

/** What a file finds around it: a registry and an environment. With `isolate: false`, files share one. */
export class World {
  readonly modules: FileModules
  environment: Environment | undefined
  /** Told whenever a module starts or ends. */
  onProgress: (time: number) => number = time => time
  #entered: EnvironmentReturn | undefined

  /** Files share a world only if their `key` is the same. */
  constructor(
    private readonly worker: WorkerModules,
    private readonly resident: ResidentHarness,
    readonly key: string,
  ) {
    this.modules = new FileModules(worker, resident, time => this.onProgress(time))
    worker.realm.onSyncBuiltins = () => this.modules.syncBuiltins()
  }

  get harness(): Harness {
    return this.resident.harness
  }

  static keyOf({ key, run }: ProjectSetup, environment: ContextTestEnvironment): string {
    return JSON.stringify([key, run, environment])
  }

  /** Sets the world up for its first file. Resolves to the milliseconds that the environment took. */
  async enter(wanted: ContextTestEnvironment): Promise<number> {
    if (this.#entered) return 0
    const { setup, host } = this.worker
    const start = now()
    setEnvironmentDialect(setup.config.dialect)
    this.environment = await loadEnvironment(wanted.name, setup.config.root, this.modules, host)
    this.modules.useViteEnvironment(viteEnvironmentOf(this.environment))
    this.#entered = await this.environment.setup(globalThis, environmentOptions(setup.config, wanted))
    const duration = now() - start
    setDefines(setup)
    // What the environment loaded is not the file's doing.
    this.modules.timer.take(0)
    return duration
  }

  /** Ends what belongs to the tests: fixtures of the worker's scope, fake timers, spies. */
  async dispose(): Promise<void> {
    await this.harness.dispose()
  }

  async leave(): Promise<void> {
    try {
      await this.#entered?.teardown(globalThis)
    } finally {
      this.modules.leave()
      this.resident.forgetFile()
    }
  }
}
