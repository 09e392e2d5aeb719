import type { UserConfig as ViteUserConfig } from 'vite'
import { createVitest, launch, optionsForFilters, type VitestOptions } from '../api/create-vitest.js'
import type { Vitest } from '../api/vitest.js'
import type { CliOptions, VitestRunMode } from '../host/config/types.js'

/** Creates an instance and runs the files that match the filters. It is closed afterwards, unless it watches; then a terminal gets its keys. */
export async function startVitest(
  mode: VitestRunMode,
  filters: string[] = [],
  options: CliOptions = {},
  viteOverrides?: ViteUserConfig,
  vitestOptions: VitestOptions = {},
): Promise<Vitest> {
  const vitest = await createVitest(mode, optionsForFilters(options, filters), viteOverrides, vitestOptions)
  const stdin = vitest.config.watch ? vitestOptions.stdin ?? (vitest.embedded ? undefined : process.stdin) : undefined
  if (stdin?.isTTY) vitest.onClose((await import('./keys.js')).registerConsoleShortcuts(vitest, stdin, vitest.logger.outputStream))
  return launch(vitest, filters)
}
