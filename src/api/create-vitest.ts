import type { UserConfig as ViteUserConfig } from 'vite'
import type { VitestRunMode } from '../config/types.js'
import { invalidOption } from '../config/values.js'
import { hasLineFilter } from '../engine/filters.js'
import type { BuiltInReporters } from './extensions/load-reporters.js'
import type { CliOptions } from './options.js'
import { ignoreNoTests } from './run-commands.js'
import type { VitestOptions } from './vitest-options.js'
import { Vitest } from './vitest.js'

export type { VitestOptions } from './vitest-options.js'

/** What `createVitest` does. */
export async function openVitest(
  builtIns: BuiltInReporters,
  mode: VitestRunMode,
  options: CliOptions = {},
  viteOverrides: ViteUserConfig = {},
  vitestOptions: VitestOptions = {},
): Promise<Vitest> {
  if (mode !== 'test' && mode !== 'benchmark')
    throw invalidOption(`The mode must be "test" or "benchmark", but it is ${JSON.stringify(mode)}.`)
  const vitest = new Vitest({ mode, options: { ...options }, viteOverrides }, vitestOptions, builtIns)
  try {
    await vitest.lifecycle.load()
    return vitest
  } catch (error) {
    await vitest.close()
    throw error
  }
}

/** A filter with a line needs the positions of tests. */
export function optionsForFilters(options: CliOptions, filters: string[]): CliOptions {
  return hasLineFilter(filters) ? { ...options, includeTaskLocation: options.includeTaskLocation ?? true } : options
}

/** Does what the options ask for, prints what goes wrong, and closes the instance unless it watches. */
export async function launch(vitest: Vitest, filters: string[]): Promise<Vitest> {
  const { listTags, clearCache, mergeReports, standalone } = vitest.config
  try {
    if (listTags) await vitest.listTags()
    else if (clearCache) await vitest.clearCache()
    else if (mergeReports) await vitest.mergeReports()
    else if (standalone && filters.length === 0) await vitest.standalone()
    else await vitest.start(filters).catch(ignoreNoTests)
  } catch (error) {
    vitest.printFailure(error)
  }
  if (listTags || clearCache || !vitest.shouldKeepServer()) await vitest.close()
  return vitest
}
