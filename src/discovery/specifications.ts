import { existsSync } from 'node:fs'
import { resolve } from 'pathe'
import type { ModuleDependency, ModulesResolver, VCSProvider } from '../config/option-types.js'
import type { Settings } from '../config/resolved-types.js'
import { asOnDisk, type FileFilter, filterFiles, parseFilter, startingFrom } from '../engine/filters.js'
import type { Project, Projects, Specification } from '../engine/project.js'
import type { VitestCache } from '../engine/results-cache.js'
import { globTestFiles, poolsOfTestFile } from '../engine/test-files.js'
import { TuttiError } from '../model/error.js'
import type { RunWarning } from '../model/run-warning.js'
import { realPathOf } from '../system/folder-names.js'
import { forcesRerun } from '../system/globs.js'
import { filterWarning, relatedWarning } from './mistakes.js'

/** Each takes a search of the disk. */
const MOST_WARNINGS = 10

/** Narrows the files to those that some changes reach. */
export type Relevance = Pick<Settings, 'related' | 'changed'>

/** What the records of earlier runs tell. */
export interface RecordedSelection {
  /** Those that failed in their last run, or whose inputs have changed since. */
  outdated: (specifications: Specification[]) => Promise<Specification[]>
  /** Those that have used one of the files, or have no record. */
  reached: (specifications: Specification[], files: string[], withFailed: boolean) => Promise<Specification[]>
  dependencies: (all: Specification[]) => Promise<{ dependencies: ModuleDependency[]; unrecorded: Specification[] }>
}

/** Finds the specifications of every project, and remembers the latest of each file. */
export class Specifications {
  readonly #byFile = new Map<string, Specification[]>()
  #warnings: RunWarning[] = []

  constructor(
    private readonly workspace: Projects,
    private readonly vcs: VCSProvider,
    private readonly records: RecordedSelection,
    private readonly results: Pick<VitestCache, 'getTestSpecificationResult'>,
  ) {}

  async glob(texts: readonly string[]): Promise<Specification[]> {
    const filters = texts.map(parseFilter).flatMap(filter => startingFrom(this.workspace.root.config.cwd, filter))
    const located = filters.filter(filter => filter.line !== undefined)
    if (located.length && !this.workspace.root.config.includeTaskLocation) {
      throw new TuttiError(
        'VITEST_INCLUDE_TASK_LOCATION_DISABLED',
        'A filter names a line, which needs the option "includeTaskLocation".',
      )
    }
    const searches = this.workspace.projects.map(project => this.#globProject(project, filters, located))
    const found = (await Promise.all(searches)).flat()
    const missing = located.find(filter => !found.some(({ moduleId }) => this.#names(filter, moduleId)))
    if (missing) {
      throw new TuttiError(
        'VITEST_LOCATION_FILTER_FILE_NOT_FOUND',
        `Couldn't find file ${missing.path}. A filter with a line must give the whole path of a test file.`,
      )
    }
    this.remember(found)
    return found
  }

  /** Like `glob`, less the files that `related`, `changed`, `lastFailed` or `sinceLastRun` leave out. */
  async relevant(filters: readonly string[], { related, changed }: Relevance): Promise<Specification[]> {
    const { root, sinceLastRun, lastFailed, shard } = this.workspace.root.config
    const found = await this.glob(filters)
    this.#warnings = await this.#mistakesIn(filters, related ?? [], found)
    const specifications = lastFailed ? found.flatMap(one => this.#failedPartOf(one)) : found
    const resolver = this.resolverOf(async () => specifications)
    const asked = changed && !related ? this.vcs.findChangedFiles({ root, changedSince: changed, resolver }) : undefined
    const files = related?.map(path => asOnDisk(resolve(root, path))) ?? (await asked)
    const reached = files ? await this.#reachedBy(files, specifications, !related) : specifications
    // Shards have to cut the same list, whatever their records say. So a shard leaves files out after its cut.
    return sinceLastRun && !shard ? this.records.outdated(reached) : reached
  }

  /** What the latest search was asked for in vain. Each is given once. */
  takeWarnings(): RunWarning[] {
    return this.#warnings.splice(0)
  }

  /** Tells a provider of changed files what some specifications depend on. */
  resolverOf(specifications: () => Promise<Specification[]>): ModulesResolver {
    const getDependencies = async (): Promise<ModuleDependency[]> => {
      const all = await specifications()
      const { dependencies = [], unrecorded = all } = this.#usesRecords ? await this.records.dependencies(all) : {}
      const unknown = new Set(await (await import('./related.js')).staticDependencies(unrecorded))
      return [...dependencies.filter(({ file }) => !unknown.has(file)), ...[...unknown].map(file => ({ file }))]
    }
    return { getDependencies }
  }

  ofModule(moduleId: string): Specification[] {
    const known = this.#byFile.get(moduleId) ?? []
    const missing = this.workspace.projects.flatMap(project =>
      poolsOfTestFile(project.config, moduleId)
        .filter(pool => !known.some(one => one.project === project && one.pool === pool))
        .map(pool => project.createSpecification(moduleId, undefined, pool)),
    )
    this.remember(missing)
    return [...known, ...missing]
  }

  /** Whether a search has found the file, or a run was asked for it. */
  has(moduleId: string): boolean {
    return Boolean(this.#byFile.get(moduleId)?.length)
  }

  remember(specifications: readonly Specification[]): void {
    for (const specification of specifications) {
      const { moduleId, project, pool } = specification
      const others = this.#byFile.get(moduleId)?.filter(one => one.project !== project || one.pool !== pool) ?? []
      this.#byFile.set(moduleId, [...others, specification])
    }
  }

  forget(moduleId?: string): void {
    if (moduleId === undefined) this.#byFile.clear()
    else this.#byFile.delete(moduleId)
  }

  async #mistakesIn(texts: readonly string[], related: string[], found: Specification[]): Promise<RunWarning[]> {
    const { workspace } = this
    const { root, cwd } = workspace.root.config
    const selects = (text: string): boolean => {
      const paths = startingFrom(cwd, parseFilter(text)).map(({ path }) => path)
      return workspace.projects.some(project => {
        const files = found.filter(one => one.project === project).map(({ moduleId }) => moduleId)
        return filterFiles(files, paths, project.config.dir || project.config.root).length > 0
      })
    }
    const named = new Set(found.map(({ moduleId }) => moduleId))
    const idle = [...new Set(texts)].filter(text => !named.has(resolve(root, text)) && !selects(text))
    const missing = related.map(path => resolve(root, path)).filter(path => !existsSync(path))
    return Promise.all([
      ...idle.slice(0, MOST_WARNINGS).map(text => filterWarning(text, workspace)),
      ...missing.slice(0, MOST_WARNINGS).map(path => relatedWarning(path, workspace)),
    ])
  }

  #failedPartOf(specification: Specification): Specification[] {
    const { project, moduleId, pool, testLines } = specification
    const { failed, failedTests: testNames } = this.results.getTestSpecificationResult(specification) ?? {}
    return failed ? [project.createSpecification(moduleId, { testLines, testNames }, pool)] : []
  }

  get #usesRecords(): boolean {
    const { experimental, sinceLastRun, shard } = this.workspace.root.config
    return Boolean(experimental.recordDependencies || sinceLastRun) && !shard
  }

  async #reachedBy(
    files: string[],
    specifications: Specification[],
    isFromProvider: boolean,
  ): Promise<Specification[]> {
    const { root, forceRerunTriggers, experimental } = this.workspace.root.config
    const withFailed = isFromProvider && experimental.vcsProvider === 'mtime'
    if (files.length === 0 && !withFailed) return []
    const reachesAll = (file: string): boolean =>
      forcesRerun(file, forceRerunTriggers, root) || this.workspace.isConfigFile(file)
    if (files.some(reachesAll)) return specifications
    if (this.#usesRecords) return this.records.reached(specifications, files, withFailed)
    return (await import('./related.js')).selectRelated(specifications, files)
  }

  async #globProject(project: Project, filters: FileFilter[], located: FileFilter[]): Promise<Specification[]> {
    const paths = filters.map(filter => filter.path)
    const { testFiles, typecheckTestFiles } = await globTestFiles(project.config, paths)
    const specify = (file: string, pool?: string): Specification => {
      const lines = located.filter(filter => this.#names(filter, file)).map(filter => filter.line!)
      return project.createSpecification(file, lines.length ? lines : undefined, pool)
    }
    return [...testFiles.map(file => specify(file)), ...typecheckTestFiles.map(file => specify(file, 'typescript'))]
  }

  #names({ path }: FileFilter, file: string): boolean {
    const named = [resolve(path), resolve(this.workspace.root.config.root, path)].map(asOnDisk)
    return named.some(one => one === file || (realPathOf(one) ?? one) === realPathOf(file))
  }
}
