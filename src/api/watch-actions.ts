import { filterFiles, parseFilter } from '../engine/filters.js'
import type { Project } from '../engine/project.js'
import { globTestFiles } from '../engine/test-files.js'
import type { WatcherActions } from '../watch/watcher.js'
import type { RunState } from './run-state.js'
import type { Vitest } from './vitest.js'
import type { Workspace } from './workspace.js'

/** What the watcher does to an instance. */
export class WatchActions implements WatcherActions {
  constructor(private readonly vitest: Vitest) {}

  get workspace(): Workspace {
    return this.vitest.lifecycle.session.workspace
  }

  get state(): RunState {
    return this.vitest.state
  }

  invalidate(file: string): void {
    this.vitest.invalidateFile(file)
  }

  idle(): Promise<void> {
    return this.vitest.waitForTestRunEnd()
  }

  printFailure(error: unknown): void {
    this.vitest.printFailure(error)
  }

  async rerun(testFiles: string[], trigger: string, retyped: Project[]): Promise<void> {
    const { filenamePattern = [], config, commands, lifecycle } = this.vitest
    const found = await Promise.all(retyped.map(project => globTestFiles(project.config, [])))
    const candidates = new Set([...testFiles, ...found.flatMap(({ typecheckTestFiles }) => typecheckTestFiles)])
    const changed = new Set(testFiles)
    const filters = filenamePattern.map(filter => parseFilter(filter).path)
    const specifications = filterFiles([...candidates], filters, config.dir || config.root)
      .flatMap(file => commands.freshSpecifications(file))
      .filter(one => changed.has(one.moduleId) || (one.pool === 'typescript' && retyped.includes(one.project)))
      .filter(one => [...lifecycle.listeners.watchFilters].every(keeps => keeps(one)))
    if (specifications.length > 0) await commands.rerun(specifications, false, { trigger })
  }

  async forget(file: string): Promise<void> {
    const { lifecycle } = this.vitest
    const { standing } = lifecycle.judgement
    const isKnown = lifecycle.session.specifications.has(file) || this.state.filesMap.has(file) || standing.has(file)
    if (!isKnown) return
    await this.idle()
    this.state.removeFile(file)
    this.vitest.clearSpecificationsCache(file)
    standing.forget(file)
    await lifecycle.hub.report('onTestRemoved', file)
  }

  isConfigFile(file: string): boolean {
    const { workspace } = this
    // What a broken config imports is unknown, so any script that no test uses may be its cure.
    const mayMend = (): boolean =>
      /\.(?:[cm]?[jt]s|json)$/.test(file) &&
      !workspace.projects.some(project => project.modules.has(file) || project.matchesTestGlob(file))
    return workspace.isConfigFile(file) || (this.vitest.lifecycle.isStale && mayMend())
  }

  async restart(): Promise<void> {
    await this.vitest.lifecycle.reload({ prints: true, resumes: true })
  }
}
