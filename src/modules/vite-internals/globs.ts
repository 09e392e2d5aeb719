import type { DevEnvironment } from 'vite'
import { probe } from './probe.js'

export const GLOB_PLUGIN = 'vite:import-glob'

/** Gives the ids of the modules that have a glob which matches a path, whether or not a file is there. */
export type Globbers = (path: string) => string[]

/** Vite's plugin keeps the patterns that it has expanded, for hot updates. `undefined` if it cannot be asked. */
export function globbersIn(environment: DevEnvironment): Globbers | undefined {
  const hook = environment.plugins.find(({ name }) => name === GLOB_PLUGIN)?.hotUpdate
  const handler = typeof hook === 'object' ? hook.handler : hook
  const ask = (file: string): unknown =>
    Reflect.apply(handler!, { environment }, [{ type: 'create', file, modules: [] }]) ?? []
  const answers = (): boolean => {
    try {
      return Array.isArray(ask(environment.config.root))
    } catch {
      return false
    }
  }
  const instead = 'a module with a glob is taken to depend on every file'
  if (!probe(answers(), environment.logger, 'the list of globs', instead)) return undefined
  return path => (ask(path) as { id: string }[]).map(({ id }) => id)
}
