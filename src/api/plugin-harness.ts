import { TuttiError } from '../model/error.js'
import { version } from '../model/version.js'
import { Logger } from './logger.js'
import { VitestPackageInstaller } from './package-installer.js'
import type { Vitest } from './vitest.js'

/** What resolving a config can use before there is an instance. */
export class PluginHarness {
  /** The instance, once there is one. */
  vitest?: Vitest | undefined
  /** The package's version. */
  version: string = version

  constructor(
    /** Where warnings go. */
    public logger: Logger = new Logger(),
    /** Looks for optional packages. */
    public packageInstaller: VitestPackageInstaller = new VitestPackageInstaller(),
  ) {}

  /** Gives it an instance, or takes that away. */
  setVitest(vitest: Vitest | undefined): this {
    this.vitest = vitest
    return this
  }

  /** The instance. It throws if there is none yet. */
  getVitest(): Vitest {
    if (this.vitest) return this.vitest
    throw new TuttiError('TUTTI_NOT_READY', 'There is no instance yet. Give the harness one with setVitest.')
  }
}
