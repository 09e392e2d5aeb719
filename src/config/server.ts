import { resolve } from 'pathe'
import type {
  InlineConfig as ViteInlineConfig,
  Logger as ViteLogger,
  Plugin,
  ResolvedConfig as ViteConfig,
  UserConfig as ViteUserConfig,
  ViteDevServer,
} from 'vite'
import { isWatching } from './resolve.js'
import type { ConfigTools } from './tools.js'
import type { GivenOptions } from './types.js'
import { overlay } from './values.js'
import { loadVite } from './vite.js'

/** Everything that is known about a project before Vite's plugins have had their say. */
export interface ServerPlan {
  config: ViteUserConfig
  file: string | undefined
  root: string
  mode: string
  /** Flags, which win over the config and its plugins. */
  overrides: GivenOptions
  /** Only the root's server watches files. */
  isRoot: boolean
  plugins: ConfigTools['plugins']
  logger: (level: ViteUserConfig['logLevel']) => ViteLogger
}

/** Comes after every other `config` hook, so that no plugin can open a port or undo a flag. */
export function testServerPlugin({
  overrides,
  isRoot,
  file,
}: Pick<ServerPlan, 'overrides' | 'isRoot' | 'file'>): Plugin {
  return {
    name: 'vitest:server',
    enforce: 'pre',
    config: {
      order: 'post',
      handler(config) {
        const test: GivenOptions = overlay(config.test ?? {}, overrides)
        Object.assign(config, { test })
        const watch = isRoot && isWatching(test) ? config.server?.watch : null
        const proxy = test.browser?.enabled ? config.server?.proxy : undefined
        config.server = {
          ...config.server,
          middlewareMode: true,
          hmr: false,
          ws: false,
          open: false,
          https: undefined,
          warmup: undefined,
          proxy,
          watch,
        }
        config.appType = 'custom'
        // The path that an app is deployed under is no part of its tests: their URLs and routers start from the top.
        config.base = '/'
        // Vite would not watch a folder that a build empties.
        config.build = { ...config.build, emptyOutDir: false }
        return test.alias ? { resolve: { alias: test.alias } } : undefined
      },
    },
    configResolved: {
      order: 'pre',
      // Vite was told that there is no file, because its loader would find a real Vitest.
      handler: config => void Object.assign(config, { configFile: file ?? config.configFile }),
    },
  }
}

/** The config that Vite gets. */
export function viteConfigOf(plan: ServerPlan): ViteInlineConfig {
  const { config, root, mode } = plan
  return {
    ...config,
    root: resolve(root),
    mode,
    configFile: false,
    // Plugins read this in their own `config` hook: React's adds code for hot reloading unless it is off by then.
    server: { ...config.server, hmr: false },
    customLogger: config.customLogger ?? plan.logger(config.logLevel ?? 'warn'),
    test: overlay(config.test ?? {}, plan.overrides),
    // Angular's builder tells the user's plugins in this list from the runner's, whose names start with `vitest`.
    plugins: [...(config.plugins ?? []), testServerPlugin(plan), ...plan.plugins()],
  }
}

/** A Vite server that transforms and resolves, and listens nowhere. */
export async function startServer(plan: ServerPlan): Promise<ViteDevServer> {
  const { createServer } = await loadVite(plan.root)
  return createServer(viteConfigOf(plan))
}

/** The config that such a server would have. */
export async function resolveViteConfig(plan: ServerPlan): Promise<{ config: ViteConfig }> {
  const { resolveConfig } = await loadVite(plan.root)
  return { config: await resolveConfig(viteConfigOf(plan), 'serve') }
}
