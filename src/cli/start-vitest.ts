import type { UserConfig as ViteUserConfig } from 'vite'
import { launch, openVitest, optionsForFilters, type VitestOptions } from '../api/create-vitest.js'
import type { CliOptions, VitestRunMode } from '../api/options.js'
import type { Vitest } from '../api/vitest.js'
import { builtInReporters } from '../reporters/built-in.js'

/**
 * Loads the config and its projects, and runs nothing. `options` win over the config file, and `viteOverrides` are
 * merged into it.
 */
export function createVitest(
  mode: VitestRunMode,
  options: CliOptions = {},
  viteOverrides: ViteUserConfig = {},
  vitestOptions: VitestOptions = {},
): Promise<Vitest> {
  return openVitest(builtInReporters, mode, options, viteOverrides, vitestOptions)
}

/**
 * Creates an instance and runs the files that match the filters. It is closed afterwards, unless it watches; then a
 * terminal gets its keys.
 */
export async function startVitest(
  mode: VitestRunMode,
  filters: string[] = [],
  options: CliOptions = {},
  viteOverrides?: ViteUserConfig,
  vitestOptions: VitestOptions = {},
): Promise<Vitest> {
  const vitest = await createVitest(mode, optionsForFilters(options, filters), viteOverrides, vitestOptions)
  if (vitest.config.watch) {
    const stdin = vitestOptions.stdin ?? (vitest.embedded ? undefined : process.stdin)
    if (stdin?.isTTY) (await import('./keys.js')).registerConsoleShortcuts(vitest, stdin, vitest.logger.outputStream)
  }
  return launch(vitest, filters)
}
