import type { VitestRunMode } from '../../config/types.js'
import { TuttiError } from '../../model/error.js'
import type { Vitest } from '../vitest.js'
import type { Reporter } from './reporter.js'

export type ReporterClass = new (options: object) => Reporter

/** The server of the options `ui` and `api`, for one load of the config. */
export interface ResultsServer {
  /** They must hear the run, after those that print. */
  readonly reporters: Reporter[]
  close: () => Promise<void>
}

/** The reporters that come with Tutti. They are built on the public API, so an instance is handed them. */
export interface BuiltInReporters {
  byName: (mode: VitestRunMode) => Record<string, ReporterClass>
  /** Those that other options call for. */
  implied: (vitest: Vitest) => Reporter[]
  /** Starts a server, at the address of the one before it. */
  serve: (vitest: Vitest, previous: ResultsServer | undefined) => Promise<ResultsServer>
}

async function importReporter(vitest: Vitest, name: string, builtIn: string[]): Promise<ReporterClass> {
  const exports = await vitest.import<{ default?: unknown }>(name).catch((cause: Error) => {
    const hint = /^[\w-]+$/.test(name) ? `\nThe built-in reporters are ${builtIn.join(', ')}.` : ''
    throw new TuttiError('REPORTER_NOT_LOADED', `Failed to load the reporter "${name}".${hint}`, { cause })
  })
  // CommonJS that was compiled from an ES module has its class one level down.
  const exported = (exports.default as { default?: unknown } | undefined)?.default ?? exports.default
  if (typeof exported !== 'function')
    throw new TuttiError('REPORTER_NOT_LOADED', `The reporter "${name}" must have a class as its default export.`)
  return exported as ReporterClass
}

/** The reporters of an instance: those given as objects, and new ones for those given by name or path. */
export async function createReporters(vitest: Vitest, { byName, implied }: BuiltInReporters): Promise<Reporter[]> {
  const builtIn = byName(vitest.config.mode)
  const reporters = await Promise.all(
    vitest.config.reporters.map(async entry => {
      if (!Array.isArray(entry)) return entry
      const [name, options] = entry
      const Class = Object.hasOwn(builtIn, name)
        ? builtIn[name]
        : await importReporter(vitest, name, Object.keys(builtIn))
      return new Class(options ?? {})
    }),
  )
  return [...reporters, ...implied(vitest)]
}
