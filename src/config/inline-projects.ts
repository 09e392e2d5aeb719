import type { PluginOption, UserConfig as ViteUserConfig } from 'vite'
import type { GivenOptions } from './types.js'
import { readPath, toArray } from './values.js'

/** The test options that shape a Vite server, or what is made of the modules that it gives. */
const SERVER_OPTIONS = [
  'alias',
  'browser',
  'css',
  'deps.moduleDirectories',
  'deps.optimizer',
  'mode',
  'root',
  'server',
  'fsModuleCache',
  'fsModuleCachePath',
  'experimental.fsModuleCache',
  'experimental.fsModuleCachePath',
]

/** What an inline project takes of a config. `isRoot` tells whether that is the root's, whose setup runs anyway. */
export function inheritable(base: ViteUserConfig, own: ViteUserConfig, isRoot: boolean): ViteUserConfig {
  const test: GivenOptions = { ...base.test, name: undefined }
  if (isRoot) test.globalSetup = undefined
  if (own.test?.tags) test.tags = undefined
  return { ...base, test } as ViteUserConfig
}

/** The part of an embedder's Vite options that inline projects take. */
export function inheritableOverrides(overrides: ViteUserConfig): ViteUserConfig {
  return {
    ...overrides,
    plugins: undefined,
    test: { ...overrides.test, browser: undefined, tagsFilter: undefined },
  } as ViteUserConfig
}

/** Only an entry that is a value can be given to tests without a transform. */
function isValue([key, text]: [string, unknown]): boolean {
  if (key.includes('.') && !/^(?:import\.meta|process)\.env\./.test(key)) return false
  try {
    if (typeof text === 'string') JSON.parse(text)
    return true
  } catch {
    return false
  }
}

/** The option for which an inline project cannot use the server of the config that it extends, if there is one. */
export function needForOwnServer(own: ViteUserConfig, base: ViteUserConfig): string | undefined {
  const { test = {}, define = {}, plugins, ...rest } = own
  if (pluginNames(plugins).length > 0) return 'plugins'
  const defines = Object.entries(define).flatMap(([key, text]): [string, unknown][] => [
    [key, text],
    [key, base.define?.[key]],
  ])
  if (!defines.every(isValue)) return 'define'
  const viteOption = Object.entries(rest).find(([, value]) => value !== undefined)?.[0]
  return viteOption ?? SERVER_OPTIONS.find(path => readPath(test, path) !== undefined)
}

/** One that is still a promise has no name yet. */
function pluginNames(plugins: PluginOption): (string | undefined)[] {
  return toArray<unknown>(plugins)
    .flat(Infinity)
    .filter(Boolean)
    .map(plugin => (plugin as { name?: string }).name)
}

/** The names of the plugins that a project lists although it inherits them. */
export function repeatedPlugins(own: ViteUserConfig, base: ViteUserConfig): string[] {
  const inherited = new Set(pluginNames(base.plugins))
  return [...new Set(pluginNames(own.plugins))].filter((name): name is string => Boolean(name) && inherited.has(name))
}
