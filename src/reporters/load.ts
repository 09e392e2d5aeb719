import type { Reporter } from '../api/reporter.js'
import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import { resultsWriter } from './benchmark/results-writer.js'
import { BenchmarkReportsMap, ReportersMap } from './index.js'

type ReporterClass = new (options: object) => Reporter

async function importReporter(vitest: Vitest, name: string): Promise<ReporterClass> {
  const exports = await vitest.import<{ default?: unknown }>(name).catch((cause: Error) => {
    const hint = /^[\w-]+$/.test(name) ? `\nThe built-in reporters are ${Object.keys(ReportersMap).join(', ')}.` : ''
    throw new TuttiError('REPORTER_NOT_LOADED', `Failed to load the reporter "${name}".${hint}`, { cause })
  })
  // CommonJS that was compiled from an ES module has its class one level down.
  const exported = (exports.default as { default?: unknown } | undefined)?.default ?? exports.default
  if (typeof exported !== 'function')
    throw new TuttiError('REPORTER_NOT_LOADED', `The reporter "${name}" must have a class as its default export.`)
  return exported as ReporterClass
}

/** The reporters of an instance: those given as objects, and new ones for those given by name or path. */
export async function createReporters(vitest: Vitest): Promise<Reporter[]> {
  const isBenchmark = vitest.mode === 'benchmark'
  const builtIn: Record<string, ReporterClass> = { ...ReportersMap, ...(isBenchmark && BenchmarkReportsMap) }
  const reporters = await Promise.all(
    vitest.config.reporters.map(async entry => {
      if (!Array.isArray(entry)) return entry
      const [name, options] = entry
      const Class = Object.hasOwn(builtIn, name) ? builtIn[name] : await importReporter(vitest, name)
      return new Class(options ?? {})
    }),
  )
  const { outputJson } = vitest.config.benchmark
  if (isBenchmark && outputJson) reporters.push(resultsWriter(vitest, outputJson))
  return reporters
}
