import { tokenizer } from 'acorn'
import { dirname, isAbsolute } from 'pathe'
import type { Plugin, UserConfig, ViteDevServer } from 'vite'
import type { FileOptions } from '../config/types.js'
import { withoutQuery } from '../model/module-code.js'
import type { Unsaved } from '../model/unsaved.js'
import { classNamer } from './css.js'
import { type Defines, sortDefines } from './defines.js'
import { Tsconfigs } from './inputs/tsconfigs.js'
import { ConfigTrace } from './plugin-cache/config-trace.js'
import type { PluginKeys } from './plugin-cache/plugin-keys.js'
import type { KeyGenerator } from './plugin-cache/plugin-trust.js'
import type { Transformed } from './transform-cache.js'
import { type Observation, observePlugins } from './vite-internals/observe-plugins.js'
import { resolveWorkerdEntries } from './workerd-entries.js'

/** What the plugin shares with the project's transformer. */
export interface TransformState {
  defines: Defines
  /** The modules that are on their way to our compiler, each with what the plugins have looked at for it. */
  inFlight: Map<string, Observation>
  tsconfigs: Tsconfigs
  trace: ConfigTrace
  keyGenerators: KeyGenerator[]
  /** Made with the first transformer that has a cache. */
  pluginKeys?: PluginKeys
  /** The texts that the current run has in the place of files. */
  unsaved?: Unsaved | undefined
  /** Set once a tsconfig has changed, and Vite could not be made to read it again. */
  hasOldTsconfigs?: boolean
  /** Set by a coverage provider that changes the code which runs. */
  instrument?: (id: string, transformed: Transformed, environment: string) => Promise<Transformed> | undefined
}

const NAME = 'vitest:transform'

const ASSET_URL = /(\bnew\s+URL\s*\(\s*(?:'[^']+'|"[^"]+"|`[^`]+`)\s*,\s*)((?:(?:''|"") \+ )?import\.meta\.url)/g

export function inFlightKey(environment: string, id: string): string {
  return `${environment}\0${id}`
}

export function transformStateOf(vite: ViteDevServer): TransformState {
  return vite.config.plugins.find(plugin => plugin.name === NAME)!.api as TransformState
}

/** Makes a Vite server transform modules for Node, in both of its environments. */
export function transformPlugins(trace: ConfigTrace = new ConfigTrace()): Plugin[] {
  const state: TransformState = {
    defines: sortDefines(),
    inFlight: new Map(),
    tsconfigs: new Tsconfigs(undefined),
    trace,
    keyGenerators: [],
  }
  let root = ''
  return [
    ...defaultResolution(),
    {
      name: NAME,
      enforce: 'post',
      api: state,
      resolveId: resolveWorkerdEntries,
      config: {
        order: 'post',
        handler(config: UserConfig & { test?: FileOptions }) {
          state.defines = sortDefines(config.define)
          config.define = state.defines.expressions
          const context = this as { meta?: { rolldownVersion?: string } } | undefined
          setSyntaxTarget(config, !!context?.meta?.rolldownVersion)
          const generateScopedName =
            config.test?.browser?.enabled && !config.test.css ? undefined : classNamer(() => root, config.test?.css)
          return {
            server: { preTransformRequests: false },
            ...(generateScopedName && config.css?.modules !== false && { css: { modules: { generateScopedName } } }),
          }
        },
      },
      configEnvironment: {
        order: 'post',
        handler(_name, options) {
          options.keepProcessEnv = true
          options.optimizeDeps = { ...options.optimizeDeps, noDiscovery: true, include: [], entries: [] }
          options.dev = { ...options.dev, preTransformRequests: false }
        },
      },
      configResolved(config) {
        root = config.root
        state.tsconfigs = new Tsconfigs((config as { tsconfig?: string }).tsconfig)
        observePlugins(config, {
          observationOf: (environment, id) => state.inFlight.get(inFlightKey(environment, id)),
          onTsconfigRead: id => void (isAbsolute(id) && state.tsconfigs.of(dirname(withoutQuery(id)))),
        })
      },
      transform: {
        order: 'post',
        handler(code) {
          if (this.environment.config.consumer !== 'client' || !code.includes('import.meta.url')) return undefined
          // Vite has made such a path relative to the site, which a file URL is not.
          const replaced = code.replace(ASSET_URL, (whole, call: string, base: string, at: number) =>
            isCode(code, at) ? call + 'self.location'.padEnd(base.length) : whole,
          )
          return replaced === code ? undefined : { code: replaced, map: null }
        },
      },
    },
  ]
}

/**
 * Resolves as Node does. `module`, as a field or a condition, is for bundlers: such builds often cannot run in Node.
 */
function defaultResolution(): Plugin[] {
  // Plugins edit this list in place. That is meant for both environments of their project, and for no other project.
  const conditions = ['node', 'development|production']
  return [
    {
      name: 'vitest:defaults',
      enforce: 'pre',
      config: ({ test }: UserConfig & { test?: FileOptions }) =>
        test?.browser?.enabled ? undefined : { resolve: { mainFields: [], conditions } },
    },
    {
      name: 'vitest:ssr-defaults',
      enforce: 'post',
      config: () => ({ ssr: { resolve: { mainFields: [], conditions } } }),
    },
  ]
}

/** Whether a token starts at the offset, so that it is not inside a string or a comment. */
function isCode(code: string, offset: number): boolean {
  for (const { start } of tokenizer(code, { ecmaVersion: 'latest', sourceType: 'module' }))
    if (start >= offset) return start === offset
  return false
}

// Node 20 lacks `using` and decorators, which Vite would otherwise leave as they are.
function setSyntaxTarget(config: UserConfig, usesOxc: boolean): void {
  const target = (config.esbuild ? config.esbuild.target : undefined) ?? 'node18'
  if (usesOxc && config.oxc !== false && !config.esbuild) config.oxc = { target: 'node18', ...config.oxc }
  else if (usesOxc && config.oxc) config.oxc = { target, ...config.oxc }
  else if (!usesOxc && config.esbuild !== false) config.esbuild = { legalComments: 'inline', ...config.esbuild, target }
}
