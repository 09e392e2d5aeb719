import { randomUUID } from 'node:crypto'
import { resolve } from 'pathe'
import type { Dialect } from '../model/dialect/dialect.js'
import type { CoverageReporterWithOptions } from './coverage-types.js'
import type { ReporterWithOptions } from './option-types.js'
import { defaultReporters } from './defaults.js'
import type { Settings } from './resolved-types.js'
import type { GivenOptions, VitestRunMode } from './types.js'
import type { ApiConfig } from './ui-types.js'
import { invalidOption, overlay, toArray } from './values.js'

const DEFAULT_API_PORT = 51204

function withOptions<Instance extends object>(
  entry: string | [string, object?] | Instance,
): Instance | ReporterWithOptions {
  if (typeof entry === 'string') return [entry, {}]
  return Array.isArray(entry) ? [entry[0], entry[1] ?? {}] : entry
}

export function resolveReporters(
  test: GivenOptions,
  cwd: string | undefined,
  mode: VitestRunMode,
): Settings['reporters'] {
  const listed = toArray<string | [string, object?] | object>(
    mode === 'benchmark' ? test.benchmark?.reporters : test.reporters,
  ).map(withOptions<object>)
  // A flag replaces the list, but a reporter that the config names too keeps its options.
  const flagged = [...new Set(toArray(test.reporter))].map(
    (name): object | ReporterWithOptions =>
      listed.find(entry => Array.isArray(entry) && entry[0] === name) ?? [
        /^\.\.?\//.test(name) ? resolve(cwd ?? '.', name) : name,
        {},
      ],
  )
  if (flagged.length > 0) return flagged
  if (listed.length > 0) return listed
  return defaultReporters().map(name => [name, {}])
}

export function resolveCoverage({ coverage = {}, changed }: GivenOptions, root: string): Settings['coverage'] {
  if (coverage.provider === 'custom' && !coverage.customProviderModule)
    throw invalidOption('The coverage provider "custom" needs the option "coverage.customProviderModule".')
  const reporter = toArray<string | [string, object?]>(coverage.reporter).map(
    withOptions<never>,
  ) as CoverageReporterWithOptions[]
  const html = reporter.find(([name]) => name === 'html' || name === 'html-spa' || name === 'lcov')
  const reportsDirectory = resolve(root, coverage.reportsDirectory!)
  const htmlDir = html && resolve(reportsDirectory, html[0] === 'lcov' ? 'lcov-report' : String(html[1].subdir ?? ''))
  return {
    ...coverage,
    reporter,
    reportsDirectory,
    htmlDir: coverage.htmlDir ? resolve(root, coverage.htmlDir) : htmlDir,
    include: coverage.include && toArray(coverage.include),
    exclude: toArray(coverage.exclude),
    changed: coverage.changed ?? changed,
  } as Settings['coverage']
}

/** Where a server listens and what it allows. Without `api` or `ui`, it listens nowhere. */
export function resolveApiServerConfig({ api, ui }: Pick<GivenOptions, 'api' | 'ui'>, defaultPort: number): ApiConfig {
  const given = typeof api === 'object' ? api : { port: typeof api === 'number' ? api : undefined }
  const isLocal = !given.host || ['localhost', '127.0.0.1', '::1'].includes(String(given.host))
  const listening = api || api === 0 || ui ? { port: defaultPort } : { middlewareMode: true }
  return overlay<ApiConfig>({ ...listening, allowWrite: isLocal, allowExec: isLocal }, given)
}

/** Where `api` sets the server of browser tests, a root that has such tests serves nothing else without `ui`. */
export function resolveApi(test: GivenOptions, dialect: Dialect): Settings['api'] {
  const { ui } = resolveUi(test)
  const server = resolveApiServerConfig({ api: test.api, ui }, DEFAULT_API_PORT)
  const isForBrowser = dialect.browserApiOption === 'api' && test.browser?.enabled && !ui
  return { ...server, ...(isForBrowser && { middlewareMode: true }), token: randomUUID() }
}

export function resolveUi({ ui }: GivenOptions): Pick<Settings, 'ui' | 'uiOptions'> {
  const { enabled = false, theme = 'auto' } = typeof ui === 'object' ? ui : { enabled: ui }
  return { ui: enabled, uiOptions: { theme } }
}

/** The label of the blob reporter, if the run has one. */
export function resolveBlobLabel(reporters: Settings['reporters']): string | undefined {
  const blob = reporters.find((entry): entry is ReporterWithOptions => Array.isArray(entry) && entry[0] === 'blob')
  return blob && ((blob[1] as { label?: string }).label || process.env.VITEST_BLOB_LABEL || undefined)
}

export function resolveBenchmark({ benchmark = {}, compare, outputJson }: GivenOptions): Settings['benchmark'] {
  const globs = {
    include: toArray(benchmark.include),
    exclude: toArray(benchmark.exclude),
    includeSource: toArray(benchmark.includeSource),
  }
  return overlay(benchmark, { compare, outputJson, ...globs }) as Settings['benchmark']
}
