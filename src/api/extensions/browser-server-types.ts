import type { IndexHtmlTransformContext, IndexHtmlTransformResult, Plugin, UserConfig, ViteDevServer } from 'vite'
import type { Awaitable } from '../../model/basic-types.js'
import type { ResolvedConfig } from '../options.js'
import type { PluginHarness } from '../plugin-harness.js'
import type { Vitest } from '../vitest.js'
import type { ProjectBrowser } from './browser-types.js'

/** What Vitest's browser package adds to a Vite server. Tutti serves its pages itself, and asks no provider for this. */
export interface BrowserServerContribution {
  /** Changes the page that tests run in. */
  transformIndexHtml: (context: IndexHtmlTransformContext) => Awaitable<IndexHtmlTransformResult | undefined>
  /** Adds routes to the server. */
  configureServer: (server: ViteDevServer) => Awaitable<void>
  /** Gives more Vite options. */
  config: (config: UserConfig, harness: PluginHarness) => Awaitable<UserConfig>
  /** Gives the packages to bundle ahead. */
  resolveOptimizeDeps: (
    configs: ResolvedConfig[],
    testFiles: string[],
    harness: PluginHarness,
  ) => Awaitable<NonNullable<UserConfig['optimizeDeps']>>
  /** Plugins for the browser's environment. */
  plugins: Plugin[]
  /** Makes what the instances of a project share. */
  createParent: (context: { config: ResolvedConfig; vitest: Vitest }) => ProjectBrowser['parent']
  /** Connects that to the pages. */
  setupRpc: (parent: ProjectBrowser['parent']) => void
  /** What `createParent` gave. */
  parent?: ProjectBrowser['parent']
}
