import { isBenchProject } from '../config/bench-project.js'
import { mkdirSync, rmSync } from 'node:fs'
import type { CoverageMap } from 'istanbul-lib-coverage'
import type { Projects, Specification } from '../engine/project.js'
import type { TaskStore } from '../engine/task-store.js'
import type { RunCoverage } from '../engine/test-run.js'
import type { Awaitable } from '../model/basic-types.js'
import { coverageFilesDirectoryOf } from '../model/coverage.js'
import { TuttiError } from '../model/error.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import type { Test } from '../model/task.js'
import { realPathOf } from '../system/folder-names.js'
import { BaseCoverageProvider, type CoverageHost } from './base-provider.js'
import type { Provider } from './provider.js'
import { lockReportFolder } from './report-lock.js'
import { testsByLine } from './tests-covering.js'

/** What the built-in providers, and in part those that build on them, can do beyond the contract. */
interface CapableProvider extends Provider {
  sum?: (coverages: unknown[]) => unknown
  missedThresholds?: (results: CoverageMap) => Promise<string[]>
}

async function createProvider({ root }: Projects): Promise<Provider> {
  const { provider, customProviderModule } = root.config.coverage
  if (provider === 'v8') return new (await import('./v8-provider.js')).V8CoverageProvider()
  if (provider === 'istanbul') return new (await import('./istanbul-provider.js')).IstanbulCoverageProvider()
  const exports = await root.import<{ default?: { getProvider?: () => Awaitable<Provider> } }>(customProviderModule!)
  if (typeof exports.default?.getProvider === 'function') return exports.default.getProvider()
  throw new TuttiError(
    'TUTTI_INVALID_COVERAGE_PROVIDER',
    `The default export of the coverage provider ${customProviderModule} must have a method "getProvider".`,
  )
}

/** A new provider, which has been given the instance and has added its defaults to the options. */
export async function loadProvider(workspace: Projects, host: CoverageHost): Promise<Provider> {
  const { coverage } = workspace.root.config
  const isCustom = coverage.provider === 'custom'
  const provider = await createProvider(workspace)
  await provider.initialize(host)
  Object.assign(coverage, provider.resolveOptions(), { enabled: coverage.enabled })
  if (isCustom && coverage.provider !== 'custom') coverage.isBorrowed = true
  return provider
}

/** Another provider tells of its thresholds only as it reports. */
async function judge(provider: CapableProvider, results: unknown): Promise<string[]> {
  return provider.missedThresholds?.(results as CoverageMap) ?? []
}

/** Calls the coverage provider at each step of a run. It loads nothing until a run or a caller asks for coverage. */
export class Coverage {
  #loading: Promise<Provider> | undefined
  #provider: CapableProvider | undefined
  #isOn = false
  #runs = 0
  #latest: unknown
  #ownsFolder = false
  #unlock: (() => void) | undefined

  /** `host` is what the provider is initialized with. */
  constructor(
    private readonly workspace: Projects,
    private readonly host: CoverageHost,
  ) {}

  /** The provider, if it is loaded. */
  get provider(): Provider | undefined {
    return this.#provider
  }

  load(): Promise<Provider> {
    return (this.#loading ??= loadProvider(this.workspace, this.host).then(provider => (this.#provider = provider)))
  }

  /** The coverage of the run whose turn it is, if that takes any. */
  ofRun(isOn: boolean, allTestsRun: boolean): RunCoverage | undefined {
    this.#isOn = isOn
    if (!isOn) return undefined
    const isReported = (hasPassed: boolean): boolean => hasPassed || this.workspace.root.config.coverage.reportOnFailure
    return {
      begin: specifications => this.#begin(specifications),
      end: () => this.#end(),
      add: meta => this.#add(meta),
      generate: async () => (this.#latest = (await this.#provider!.generateCoverage({ allTestsRun })) ?? {}),
      judge: async (results, hasPassed) => (isReported(hasPassed) ? judge(this.#provider!, results) : undefined),
      report: async (results, hasPassed) => {
        if (isReported(hasPassed)) await this.#provider!.reportCoverage(results, { allTestsRun })
        else await this.#provider!.onTestFailure?.()
      },
    }
  }

  /** The coverage of a run that merges those of shards. Only some providers can give the sum before they report. */
  ofShards(coverages: unknown[]): RunCoverage {
    return {
      begin: async () => void (await this.load()),
      end: () => this.#end(),
      add() {},
      generate: async () => this.#provider!.sum?.(coverages),
      judge: sum => judge(this.#provider!, sum),
      report: async sum => {
        this.#lock()
        await this.#provider!.clean(this.workspace.root.config.coverage.clean)
        if (sum) await this.#provider!.reportCoverage(sum, { allTestsRun: true })
        else await this.#provider!.mergeReports?.(coverages)
      },
    }
  }

  #add(meta: AfterSuiteRunMeta): Awaitable<void> {
    const { provider, isBorrowed } = this.workspace.root.config.coverage
    return isBorrowed && provider === 'v8' ? this.#addAsV8(meta) : this.#provider!.onAfterSuiteRun(meta)
  }

  async #addAsV8(meta: AfterSuiteRunMeta): Promise<void> {
    const { asV8Result } = await import('./v8-result.js')
    const coverage = await asV8Result(meta, this.host.getProjectByName(meta.projectName ?? ''))
    await this.#provider!.onAfterSuiteRun({ ...meta, coverage })
  }

  #lock(): void {
    const { dialect, coverage } = this.workspace.root.config
    if (dialect.locksCoverageReports && this.#provider instanceof BaseCoverageProvider)
      this.#unlock = lockReportFolder(coverage.reportsDirectory)
    this.#ownsFolder = true
  }

  #end(): void {
    if (this.#ownsFolder) rmSync(this.#filesDirectory, { recursive: true, force: true })
    this.#unlock?.()
    this.#unlock = undefined
    this.#ownsFolder = false
  }

  get #filesDirectory(): string {
    const { coverage, shard } = this.workspace.root.config
    return coverageFilesDirectoryOf(coverage.reportsDirectory, shard)
  }

  /** The tests that ran each line of a file, in the order of their files. */
  testsByLine(path: string, state: TaskStore): Map<number, Test[]> {
    if (!this.workspace.root.config.coverage.perTest)
      throw new TuttiError(
        'TUTTI_NO_COVERAGE_PER_TEST',
        'Which tests ran a line is known only with "coverage.perTest".',
      )
    return testsByLine(realPathOf(path) ?? path, state, this.#latest as CoverageMap)
  }

  async #begin(specifications: readonly Specification[]): Promise<void> {
    const provider = await this.load()
    this.#lock()
    const { clean, cleanOnRerun } = this.workspace.root.config.coverage
    if (this.#runs++ === 0) await provider.clean(clean)
    else if (cleanOnRerun) await provider.clean(true)
    if (provider instanceof BaseCoverageProvider && this.workspace.root.config.coverage.provider === 'custom')
      mkdirSync(this.#filesDirectory, { recursive: true })
    await provider.onTestRunStart?.(specifications)
    if (!provider.onFileTransform) return
    const { instrumentProject } = await import('./instrument.js')
    const measured = this.workspace.projects.filter(({ config }) => !isBenchProject(config))
    for (const project of measured) instrumentProject(project, provider, () => this.#isOn)
  }
}
