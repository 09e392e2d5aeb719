import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import type { CoverageProvider, CoverageProviderModule } from '../config/coverage-types.js'

async function loadProvider(vitest: Vitest): Promise<CoverageProvider> {
  const { provider, customProviderModule } = vitest.config.coverage
  if (provider === 'v8') return new (await import('./v8-provider.js')).V8CoverageProvider()
  if (provider === 'istanbul') return new (await import('./istanbul-provider.js')).IstanbulCoverageProvider()
  const { default: module } = await vitest.import<{ default?: CoverageProviderModule }>(customProviderModule!)
  if (typeof module?.getProvider === 'function') return module.getProvider()
  throw new TuttiError(
    'TUTTI_INVALID_COVERAGE_PROVIDER',
    `The default export of the coverage provider ${customProviderModule} must have a method "getProvider".`,
  )
}

/** Calls the coverage provider at each step of a run. While coverage is off, it loads nothing and does nothing. */
export class Coverage {
  #loading: Promise<CoverageProvider> | undefined
  #provider: CoverageProvider | undefined
  #runs = 0

  constructor(private readonly vitest: Vitest) {}

  get provider(): CoverageProvider | undefined {
    return this.vitest.config.coverage.enabled ? this.#provider : undefined
  }

  async load(): Promise<CoverageProvider | undefined> {
    return this.vitest.config.coverage.enabled ? (this.#loading ??= this.#initialize()) : undefined
  }

  async beginRun(): Promise<void> {
    const provider = await this.load()
    if (!provider) return
    const { clean, cleanOnRerun } = this.vitest.config.coverage
    if (this.#runs++ === 0) await provider.clean(clean)
    else if (cleanOnRerun) await provider.clean(true)
    await provider.onTestRunStart?.()
    if (!provider.onFileTransform) return
    const { instrumentProject } = await import('./instrument.js')
    for (const project of this.vitest.projects) instrumentProject(project, provider)
  }

  add(meta: AfterSuiteRunMeta): unknown {
    return this.provider?.onAfterSuiteRun(meta)
  }

  async generate(allTestsRun: boolean): Promise<unknown> {
    return this.provider && ((await this.provider.generateCoverage({ allTestsRun })) ?? {})
  }

  async report(
    results: unknown,
    { allTestsRun, hasPassed }: { allTestsRun: boolean; hasPassed: boolean },
  ): Promise<void> {
    if (hasPassed || this.vitest.config.coverage.reportOnFailure)
      await this.provider?.reportCoverage(results, { allTestsRun })
    else await this.provider?.onTestFailure?.()
  }

  /** The sum of the shards' results, from a provider that can give it before it reports. */
  async merge(coverages: unknown[]): Promise<unknown> {
    const provider = (await this.load()) as { sum?: (coverages: unknown[]) => unknown } | undefined
    return provider?.sum?.(coverages)
  }

  async reportMerged(sum: unknown, coverages: unknown[]): Promise<void> {
    await this.provider?.clean(this.vitest.config.coverage.clean)
    if (sum) await this.provider?.reportCoverage(sum, { allTestsRun: true })
    else await this.provider?.mergeReports?.(coverages)
  }

  async #initialize(): Promise<CoverageProvider> {
    const provider = await loadProvider(this.vitest)
    await provider.initialize(this.vitest)
    Object.assign(this.vitest.config.coverage, provider.resolveOptions(), { enabled: true })
    return (this.#provider = provider)
  }
}
