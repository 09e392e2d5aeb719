import { randomUUID } from 'node:crypto'
import { resolve } from 'pathe'
import { isAgent, isCI } from 'std-env'
import type { CoverageReporterWithOptions } from './coverage-types.js'
import type { ReporterWithOptions } from './option-types.js'
import { defaultBrowserPort } from './option.js'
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

export function resolveReporters(test: GivenOptions, mode: VitestRunMode): Settings['reporters'] {
  const listed = toArray<string | [string, object?] | object>(
    mode === 'benchmark' ? test.benchmark?.reporters : test.reporters,
  ).map(withOptions<object>)
  // A flag replaces the list, but a reporter that the config names too keeps its options.
  const flagged = [...new Set(toArray(test.reporter))].map(
    (name): object | ReporterWithOptions =>
      listed.find(entry => Array.isArray(entry) && entry[0] === name) ?? [
        /^\.\.?\//.test(name) ? resolve(name) : name,
        {},
      ],
  )
  if (flagged.length > 0) return flagged
  if (listed.length > 0) return listed
  return [isAgent ? 'agent' : 'default', ...(process.env.GITHUB_ACTIONS === 'true' ? ['github-actions'] : [])].map(
    name => [name, {}],
  )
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
  const listening = api || ui ? { port: defaultPort } : { middlewareMode: true }
  return overlay<ApiConfig>({ ...listening, allowWrite: isLocal, allowExec: isLocal }, given)
}

export function resolveApi(test: GivenOptions): Settings['api'] {
  return { ...resolveApiServerConfig(test, DEFAULT_API_PORT), token: randomUUID() }
}

export function resolveBrowser({ browser = {}, isolate, fileParallelism }: GivenOptions): Settings['browser'] {
  const headless = browser.headless ?? isCI
  const ui = browser.ui ?? !headless
  return {
    ...browser,
    headless,
    ui,
    name: browser.name ?? '',
    isolate: browser.isolate ?? isolate !== false,
    fileParallelism: browser.fileParallelism ?? fileParallelism,
    screenshotFailures: browser.screenshotFailures ?? !ui,
    api: resolveApiServerConfig({ api: browser.api || true }, defaultBrowserPort),
    trace: typeof browser.trace === 'string' ? { mode: browser.trace } : browser.trace,
  } as Settings['browser']
}

export function resolveBenchmark({ benchmark = {}, compare, outputJson }: GivenOptions): Settings['benchmark'] {
  const globs = {
    include: toArray(benchmark.include),
    exclude: toArray(benchmark.exclude),
    includeSource: toArray(benchmark.includeSource),
  }
  return overlay(benchmark, { compare, outputJson, ...globs }) as Settings['benchmark']
}
