import type { Reporter } from '../api/reporter.js'
import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import { ReportersMap } from './index.js'

type ReporterClass = new (options: object) => Reporter

async function importReporter(vitest: Vitest, name: string): Promise<ReporterClass> {
  const exports = await vitest.import<{ default?: unknown }>(name).catch((cause: Error) => {
    const hint = /^[\w-]+$/.test(name) ? `\nThe built-in reporters are ${Object.keys(ReportersMap).join(', ')}.` : ''
    throw new TuttiError('REPORTER_NOT_LOADED', `Failed to load the reporter "${name}".${hint}`, { cause })
  })
  // CommonJS that was compiled from an ES module has its class one level down.
  const exported = (exports.default as { default?: unknown } | undefined)?.default ?? exports.default
  if (typeof exported !== 'function') throw new TuttiError('REPORTER_NOT_LOADED', `The reporter "${name}" must have a class as its default export.`)
  return exported as ReporterClass
}

/** The reporters of an instance: those given as objects, and new ones for those given by name or path. */
export function createReporters(vitest: Vitest): Promise<Reporter[]> {
  return Promise.all(vitest.config.reporters.map(async (entry) => {
    if (!Array.isArray(entry)) return entry
    const [name, options] = entry
    const Class: ReporterClass = Object.hasOwn(ReportersMap, name) ? ReportersMap[name as keyof typeof ReportersMap] : await importReporter(vitest, name)
    return new Class(options ?? {})
  }))
}
