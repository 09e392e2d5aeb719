import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { resolve } from 'pathe'
import { isAgent, isCI } from 'std-env'
import type { ResolvedConfig as ViteConfig } from 'vite'
import type { SnapshotUpdateState } from '../model/snapshot.js'
import { chooseDialect } from './choose-dialect.js'
import { withDefaults } from './defaults.js'
import { inherit } from './inheritance.js'
import { options } from './options.js'
import { resolveBrowser } from './resolve-browser.js'
import { resolveCaches } from './resolve-caches.js'
import {
  resolveApi,
  resolveBenchmark,
  resolveBlobLabel,
  resolveCoverage,
  resolveReporters,
  resolveUi,
} from './resolve-features.js'
import type { Settings } from './resolved-types.js'
import type { IncrementalOptions } from './scale-types.js'
import type { ConfigTools } from './tools.js'
import type { GivenOptions, VitestRunMode } from './types.js'
import { invalidOption, overlay, toArray, toPattern } from './values.js'

/** A project's checked options, and what they are resolved against. */
export interface Unresolved {
  test: GivenOptions
  mode: VitestRunMode
  vite: Pick<ViteConfig, 'root' | 'base' | 'cacheDir' | 'configFile'>
  sequencers: ConfigTools['sequencers']
  /** The root's options before and after resolving. The root itself has none. */
  parent?: { test: GivenOptions; config: Settings }
  containers?: string[] | undefined
  cwd?: string | undefined
}

export function isWatching({ run, watch, embedded, mergeReports, shard, queue }: GivenOptions): boolean {
  if (run) return false
  const runsOnce = embedded || mergeReports || shard || queue
  const hasPerson = !isCI && !isAgent
  return watch ?? (!runsOnce && hasPerson && Boolean(process.stdin.isTTY))
}

/** Turns `coverage: true` and its kind into objects, so that a flag keeps the config's other settings. */
export function expandShorthands(given: GivenOptions): GivenOptions {
  const expanded: Record<string, unknown> = Object.fromEntries(
    Object.entries(given).filter(([, value]) => value != null),
  )
  for (const name of ['coverage', 'browser', 'typecheck', 'ui', 'incremental']) {
    const value = expanded[name]
    if (typeof value === 'boolean') expanded[name] = { enabled: value }
    else if (typeof value === 'string') expanded[name] = { enabled: true, name: value }
  }
  return expanded
}

/** The earlier `poolOptions` of a built-in pool fill in the options that replaced them. */
function applyPoolOptions(test: GivenOptions): GivenOptions {
  const pool = test.pool ?? 'forks'
  const { singleThread, singleFork, maxThreads, maxForks, isolate, execArgv, memoryLimit } =
    (typeof pool === 'string' && test.poolOptions?.[pool]) || {}
  const maxWorkers = singleThread || singleFork ? 1 : (maxThreads ?? maxForks)
  return overlay<GivenOptions>({ maxWorkers, isolate, execArgv, vmMemoryLimit: memoryLimit }, test)
}

function resolveWorkers(test: GivenOptions, watch: boolean): number {
  if (!test.fileParallelism) return 1
  const processors = availableParallelism()
  const wanted = process.env.VITEST_MAX_WORKERS || test.maxWorkers
  if (!wanted) return Math.max(1, watch ? Math.floor(processors / 2) : processors - 1)
  const { kind } = options.maxWorkers
  if (!kind.accepts(wanted))
    throw invalidOption(
      `The number of workers must be ${kind.expected}, but VITEST_MAX_WORKERS or "poolOptions" gives "${wanted}".`,
    )
  const amount = Number.parseFloat(String(wanted))
  const count = String(wanted).endsWith('%')
    ? Math.min(processors, Math.round((processors * amount) / 100))
    : Math.floor(amount)
  return Math.max(1, count)
}

function resolveShard(shard: string | undefined): Settings['shard'] {
  if (shard === undefined) return undefined
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0]
  if (index < 1 || index > count)
    throw invalidOption(
      `The option "shard" must be <index>/<count>, with an index from 1 to the count, but it is "${shard}".`,
    )
  return { index, count }
}

/** Reads `host`, `port` or `host:port`. An IPv6 host stands in brackets, which Node does not take. */
function parseAddress(address: string): { host?: string; port?: number } {
  const [, host = '', port] = /^(?:(.*):)?(\d+)$/.exec(address) ?? [address, address]
  return { host: host.replace(/^\[(.*)\]$/, '$1') || undefined, port: port ? Number(port) : undefined }
}

function resolveInspector({ inspect, inspectBrk, inspector }: GivenOptions): Settings['inspector'] {
  const address = inspect || inspectBrk
  if (/^https?:\/\//.test(String(address)))
    throw invalidOption(`The option "inspect" must be [host:]port, not the URL "${address}".`)
  const enabled = Boolean(address) || (inspector?.enabled ?? false)
  const waitForDebugger = inspector?.waitForDebugger ?? Boolean(inspectBrk)
  return overlay(
    { ...inspector, enabled, waitForDebugger },
    !address || address === true ? {} : parseAddress(String(address)),
  )
}

function resolveSequence(
  { sequence = {} }: GivenOptions,
  parent: Settings | undefined,
  { ordered, shuffled }: Unresolved['sequencers'],
): Settings['sequence'] {
  const { files, tests } =
    typeof sequence.shuffle === 'object' ? sequence.shuffle : { files: sequence.shuffle, tests: sequence.shuffle }
  const sequencer = parent?.sequence.sequencer ?? sequence.sequencer ?? (files ? shuffled : ordered)
  return {
    ...sequence,
    shuffle: tests,
    sequencer,
    seed: sequence.seed ?? parent?.sequence.seed ?? Date.now(),
  } as Settings['sequence']
}

function snapshotUpdateOf(update: GivenOptions['update']): SnapshotUpdateState {
  if (typeof update === 'string') return update
  if (update) return 'all'
  const { UPDATE_SNAPSHOT: variable } = process.env
  if (variable === 'new' || variable === 'none') return variable
  if (variable && variable !== 'false' && variable !== '0') return 'all'
  return isCI ? 'none' : 'new'
}

function resolveRetry(retry: GivenOptions['retry']): GivenOptions['retry'] {
  return typeof retry === 'object' ? { ...retry, condition: toPattern(retry.condition, 'retry.condition') } : retry
}

function resolveIncremental(given: IncrementalOptions, root: string): IncrementalOptions {
  return { ...given, dir: given.dir ? resolve(root, given.dir) : undefined }
}

function refuseConflicts(config: Settings): void {
  if (config.sinceLastRun && config.cache === false)
    throw invalidOption('The option "sinceLastRun" needs "cache", where the last run is recorded.')
  if (config.watch && config.shard) throw invalidOption('The option "shard" cannot be used in watch mode.')
  if (config.watch && config.queue)
    throw invalidOption('The option "queue" cannot be used in watch mode, because agents would not see the edits.')
  if (config.updateDurations && !config.durations)
    throw invalidOption('The option "updateDurations" needs a file. Add --durations <path>.')
  if (config.updateDurations && config.shard)
    throw invalidOption(
      'The option "updateDurations" cannot be used on a shard, because every shard must read the same file. ' +
        'Use it with --merge-reports.',
    )
  if (config.watch && config.mergeReports)
    throw invalidOption('The option "mergeReports" cannot be used in watch mode.')
  if (config.lastFailed && config.shard)
    throw invalidOption(
      'The option "lastFailed" cannot be used on a shard, because every shard must cut the same list.',
    )
  if (config.lastFailed && !config.cache)
    throw invalidOption('The option "lastFailed" needs the results of the last run. Leave "cache" on.')
  if (config.related && config.changed && config.dialect.refusesChangedWithRelated)
    throw invalidOption('The "--changed" flag cannot be used with "vitest related". Use one of them.')
  if (config.standalone && !config.watch) throw invalidOption('The option "standalone" needs watch mode. Add --watch.')
  if (config.inspector.enabled && config.maxWorkers > 1)
    throw invalidOption('The option "inspect" needs a single worker. Add --no-file-parallelism.')
}

function checkTagNames(tags: Settings['tags']): void {
  const names = new Set<string>()
  for (const { name } of tags) {
    if (names.has(name)) throw invalidOption(`The option "tags" declares "${name}" twice.`)
    if (/[\s!()*|&]|^(and|or|not)$|^$/i.test(name))
      throw invalidOption(`The option "tags" cannot declare "${name}": a tag filter could not name it.`)
    names.add(name)
  }
}

/** Vitest looks for `dir` from the working directory, so configs are written for either place. */
function locateDir(dir: string, root: string, cwd = '.'): string {
  return [resolve(root, dir), resolve(cwd, dir)].find(path => existsSync(path)) ?? resolve(root, dir)
}

/** Gives every option its default and its final form. The paths of modules are left to `locateModules`. */
export function resolveOptions({
  test: own,
  mode,
  vite,
  parent,
  containers = [],
  cwd,
  sequencers,
}: Unresolved): Settings {
  const given = applyPoolOptions(expandShorthands(own))
  const { root } = vite
  const dialect = parent?.config.dialect ?? chooseDialect(given.compat, root)
  const test = withDefaults(parent ? inherit(given, expandShorthands(parent.test), dialect) : given, dialect)
  const watch = isWatching(test)
  const api = parent?.config.api ?? resolveApi(test, dialect)
  const browser = resolveBrowser(test, { dialect, ownApi: given.api, results: api })
  const reporters = resolveReporters(test, cwd, mode)
  const benchmark = resolveBenchmark(test)
  const inspector = resolveInspector(test)
  const globs = mode === 'benchmark' ? benchmark : test
  const config = {
    ...test,
    dialect,
    mode,
    root,
    watch,
    browser,
    benchmark,
    inspector,
    config: vite.configFile,
    containers,
    cwd,
    base: vite.base,
    name: typeof test.name === 'object' ? test.name.label : (test.name ?? ''),
    color: typeof test.name === 'object' ? test.name.color : undefined,
    dir: test.dir && locateDir(test.dir, root, cwd),
    include: toArray(globs.include),
    exclude: [...toArray(globs.exclude), ...toArray(test.cliExclude)],
    includeSource: globs.includeSource && toArray(globs.includeSource),
    forceRerunTriggers: toArray(test.forceRerunTriggers),
    typecheck: {
      ...test.typecheck,
      include: toArray(test.typecheck?.include),
      exclude: toArray(test.typecheck?.exclude),
    },
    environment: test.dom ? 'happy-dom' : test.environment,
    server: { ...test.server, deps: { ...test.server?.deps } },
    provide: { ...test.provide },
    project: toArray(test.project),
    related: test.related && toArray(test.related).map(path => resolve(root, path)),
    testNamePattern: toPattern(test.testNamePattern, 'testNamePattern'),
    tagsFilter: test.tagsFilter && toArray(test.tagsFilter),
    shard: resolveShard(test.shard),
    durations: parent ? parent.config.durations : test.durations && resolve(root, test.durations),
    allowOnly: test.allowOnly ?? !isCI,
    passWithNoTests: test.passWithNoTests ?? Boolean(test.changed || test.related || test.sinceLastRun),
    pool: typeof test.pool === 'object' ? test.pool.name : test.pool,
    poolRunner: typeof test.pool === 'object' ? test.pool : undefined,
    execArgv: toArray(test.execArgv),
    // One address can serve one worker.
    maxWorkers: inspector.enabled && !test.maxWorkers ? 1 : resolveWorkers(test, watch),
    sequence: resolveSequence(test, parent?.config, sequencers),
    testTimeout: test.testTimeout ?? (browser.enabled ? 15_000 : 5000),
    hookTimeout: test.hookTimeout ?? (browser.enabled ? 30_000 : 10_000),
    retry: resolveRetry(test.retry),
    snapshotOptions: {
      updateSnapshot: snapshotUpdateOf(test.update),
      expand: test.expandSnapshotDiff ?? false,
      snapshotFormat: test.snapshotFormat ?? {},
      resolveSnapshotPath: test.resolveSnapshotPath,
    },
    reporters,
    mergeReportsLabel: resolveBlobLabel(reporters),
    isIsolateGiven: given.isolate !== undefined || given.browser?.isolate !== undefined,
    outputFile: (mode === 'benchmark' && benchmark.outputFile) || test.outputFile,
    mergeReports: (test.mergeReports as unknown) === true ? dialect.blobFolder : test.mergeReports,
    attachmentsDir: resolve(root, test.attachmentsDir!),
    ...resolveCaches(test, vite, parent?.config),
    coverage: parent?.config.coverage ?? resolveCoverage(test, root),
    api,
    ...resolveUi(test),
    incremental: parent?.config.incremental ?? resolveIncremental(test.incremental as IncrementalOptions, root),
    open: test.open ?? (watch && !isCI && !test.embedded),
  } as Settings
  refuseConflicts(config)
  checkTagNames(config.tags)
  return config
}
