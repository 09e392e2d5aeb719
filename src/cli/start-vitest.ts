import type { UserConfig as ViteUserConfig } from 'vite'
import { launch, openVitest, optionsForFilters, type VitestOptions } from '../api/create-vitest.js'
import type { CliOptions, VitestRunMode } from '../api/options.js'
import type { Vitest } from '../api/vitest.js'
import { builtInReporters } from '../reporters/built-in.js'

type Settings = [options?: CliOptions, viteOverrides?: ViteUserConfig, vitestOptions?: VitestOptions]

/** A mode may come first. Anything else that is text there is taken for one, and refused by name. */
function withMode<Rest extends unknown[]>(args: Rest | [VitestRunMode, ...Rest]): [VitestRunMode, ...Rest] {
  return (typeof args[0] === 'string' ? args : ['test', ...args]) as [VitestRunMode, ...Rest]
}

/**
 * Loads the config and its projects, and runs nothing. `options` win over the config file, and `viteOverrides` are
 * merged into it.
 */
export function createVitest(
  options?: CliOptions,
  viteOverrides?: ViteUserConfig,
  vitestOptions?: VitestOptions,
): Promise<Vitest>
/** The same, for tests or for benchmarks. */
export function createVitest(
  mode: VitestRunMode,
  options?: CliOptions,
  viteOverrides?: ViteUserConfig,
  vitestOptions?: VitestOptions,
): Promise<Vitest>
export function createVitest(...args: Settings | [VitestRunMode, ...Settings]): Promise<Vitest> {
  return openVitest(builtInReporters, ...withMode<Settings>(args))
}

type Start = [filters?: string[], ...Settings]

/**
 * Creates an instance and runs the files that match the filters. It is closed afterwards, unless it watches; then a
 * terminal gets its keys.
 */
export function startVitest(
  filters?: string[],
  options?: CliOptions,
  viteOverrides?: ViteUserConfig,
  vitestOptions?: VitestOptions,
): Promise<Vitest>
/** The same, for tests or for benchmarks. */
export function startVitest(
  mode: VitestRunMode,
  filters?: string[],
  options?: CliOptions,
  viteOverrides?: ViteUserConfig,
  vitestOptions?: VitestOptions,
): Promise<Vitest>
export async function startVitest(...args: Start | [VitestRunMode, ...Start]): Promise<Vitest> {
  const [mode, filters = [], options = {}, viteOverrides, vitestOptions = {}] = withMode<Start>(args)
  const vitest = await createVitest(mode, optionsForFilters(options, filters), viteOverrides, vitestOptions)
  if (vitest.config.watch) {
    const stdin = vitestOptions.stdin ?? (vitest.embedded ? undefined : process.stdin)
    if (stdin?.isTTY) (await import('./keys.js')).registerConsoleShortcuts(vitest, stdin, vitest.logger.outputStream)
  }
  return launch(vitest, filters)
}
