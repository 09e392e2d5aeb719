import type { CoverageMap, CoverageMapData } from 'istanbul-lib-coverage'
import { dirname, resolve } from 'pathe'
import type { Project } from '../engine/project.js'
import { builtinViteEnvironment } from '../model/environment.js'
import type { AfterSuiteRunMeta } from '../model/events.js'
import { EMPTY_MAP, withoutQuery } from '../model/module-code.js'
import { withSlashes } from '../model/with-slashes.js'
import { BaseCoverageProvider } from './base-provider.js'
import type { Provider, ReportContext } from './provider.js'

/** A module after Vite's plugins. */
export interface Script {
  file: string
  code: string
  /** As JSON. */
  map: string | undefined
  isCommonJs?: boolean
}

/** What one test file did with one script. It is plain data, and complete without the instance that took it. */
export interface Sample<Layout = unknown, Counts = unknown> {
  /** Samples with the same key and code add up. */
  key: string
  /** The script, and what gives the counts their places in it. */
  subject: { script: Script; layout: Layout }
  counts: Counts
}

/** What the test files so far have done with one version of one script. */
export interface Tally<Counts> {
  readonly script: Script
  add: (counts: Counts) => void
  convert: () => Promise<CoverageMapData>
}

export interface RawMap {
  version: number
  sources: string[]
  names: string[]
  mappings: string
}

/** A script's map, with absolute sources. */
export function mapOf({ file, map }: Script): RawMap | undefined {
  if (!map) return undefined
  const parsed = JSON.parse(map) as RawMap
  const locate = (source: string | null): string =>
    !source || file.endsWith(`/${withoutQuery(source)}`) ? file : resolve(dirname(file), withoutQuery(source))
  return { ...parsed, sources: parsed.sources.map(locate) }
}

/** On Windows, the converters give paths with backslashes. */
async function convert<Counts>(tally: Tally<Counts>): Promise<CoverageMapData> {
  const files = tally.script.map === EMPTY_MAP ? [] : Object.values(await tally.convert())
  return Object.fromEntries(files.map(file => [withSlashes(file.path), { ...file, path: withSlashes(file.path) }]))
}

/** Keeps running totals for each script, and converts them once, at the end of a run. */
export abstract class BuiltinProvider<Layout, Counts> extends BaseCoverageProvider implements Provider {
  /** By project, Vite environment and module id. */
  protected readonly tallies = new Map<string, Tally<Counts>>()

  /** Reads what a worker took. */
  abstract samplesOf(meta: AfterSuiteRunMeta): Sample<Layout, Counts>[]

  protected abstract createTally(script: Script, layout: Layout): Tally<Counts>

  /** The tally of a script that never ran. */
  protected abstract untouched(script: Script): Tally<Counts>

  onAfterSuiteRun(meta: AfterSuiteRunMeta): void {
    for (const sample of this.samplesOf(meta)) this.add(sample)
  }

  add({ key, subject: { script, layout }, counts }: Sample<Layout, Counts>): void {
    if (this.tallies.get(key)?.script.code !== script.code) this.tallies.set(key, this.createTally(script, layout))
    this.tallies.get(key)!.add(counts)
  }

  /** Whether a module runs the code of a reported file, as `?raw` does not. */
  protected isCounted(id: string): boolean {
    return !/[?&](?:raw|url|inline|worker|type=style)\b/.test(id) && this.isIncluded(withoutQuery(id))
  }

  override async clean(clean = true): Promise<void> {
    this.tallies.clear()
    await super.clean(clean)
  }

  async generateCoverage({ allTestsRun }: ReportContext): Promise<CoverageMap> {
    const { cleanOnRerun, excludeAfterRemap, processingConcurrency } = this.options
    const tallies = [...this.tallies.values()]
    const untested =
      allTestsRun || !cleanOnRerun ? await this.getUntestedFiles(tallies.map(({ script }) => script.file)) : []
    const jobs = [
      ...tallies.map(tally => () => convert(tally).catch(error => this.#leaveOut(tally.script.file, error))),
      ...untested.map(file => () => this.#convertUntested(file)),
    ]
    const converted: CoverageMapData[] = []
    const size = Math.max(1, processingConcurrency)
    for (let at = 0; at < jobs.length; at += size)
      converted.push(...(await Promise.all(jobs.slice(at, at + size).map(job => job()))))
    // The order in which workers finish must not show in the reports.
    const entries = converted.flatMap(data => Object.entries(data)).sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
    const coverageMap = this.createCoverageMap()
    for (const [file, coverage] of entries) {
      if (!file.includes('/node_modules/') && (!excludeAfterRemap || this.isIncluded(file)))
        coverageMap.addFileCoverage(coverage)
    }
    return coverageMap
  }

  /** A message for each threshold that the results miss. Reporters learn of them before the reports are written. */
  async missedThresholds(coverageMap: CoverageMap): Promise<string[]> {
    const { thresholds } = this.options
    if (!thresholds) return []
    const { complaints, measure } = await import('./thresholds.js')
    return complaints(measure(coverageMap, thresholds, this.ctx.config))
  }

  async #convertUntested(file: string): Promise<CoverageMapData> {
    const owners = this.ctx.projects
      .filter(({ config }) => file.startsWith(`${config.root}/`))
      .sort((a, b) => b.config.root.length - a.config.root.length)
    let failure: unknown
    for (const project of new Set([...owners, this.ctx.getRootProject()])) {
      try {
        const { code, map } = await project.modules.transform(file, viteEnvironmentOf(project))
        return await convert(this.untouched({ file, code, map: map ? JSON.stringify(map) : undefined }))
      } catch (error) {
        failure ??= error
      }
    }
    return this.#leaveOut(file, failure)
  }

  #leaveOut(file: string, error: unknown): CoverageMapData {
    this.ctx.logger.warn(`Failed to parse ${file}. Excluding it from coverage.\n${(error as Error).message}`)
    return {}
  }
}

export function viteEnvironmentOf({ config }: Project): string {
  return config.browser.enabled ? 'client' : (builtinViteEnvironment(config.environment) ?? 'ssr')
}
