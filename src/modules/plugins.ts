import { tokenizer } from 'acorn'
import type { Plugin, ResolvedConfig, UserConfig, ViteDevServer } from 'vite'
import type { FileOptions } from '../config/types.js'
import { classNamer } from './css.js'
import { type Defines, sortDefines } from './defines.js'
import type { Transformed } from './transform-cache.js'

/** What the plugin shares with the project's transformer. */
export interface TransformState {
  defines: Defines
  /** The modules that are on their way to our compiler, each with the files that plugins asked to watch for it. */
  inFlight: Map<string, Set<string>>
  /** Set by a coverage provider that changes the code which runs. */
  instrument?: (id: string, transformed: Transformed, environment: string) => Promise<Transformed> | undefined
}

const NAME = 'tutti:transform'

// They prepare a module for a browser or for Vite's own runner: URLs for specifiers, and a fixed NODE_ENV.
const LAST_STEPS = new Set(['vite:import-analysis', 'vite:client-inject'])

const ASSET_URL = /(\bnew\s+URL\s*\(\s*(?:'[^']+'|"[^"]+"|`[^`]+`)\s*,\s*)((?:(?:''|"") \+ )?import\.meta\.url)/g

export function inFlightKey(environment: string, id: string): string {
  return `${environment}\0${id}`
}

export function transformStateOf(vite: ViteDevServer): TransformState {
  return vite.config.plugins.find(plugin => plugin.name === NAME)!.api as TransformState
}

/** Makes a Vite server transform modules for Node, in both of its environments. */
export function transformPlugins(): Plugin[] {
  const state: TransformState = { defines: sortDefines(), inFlight: new Map() }
  let root = ''
  return [
    ...defaultResolution(),
    {
      name: NAME,
      enforce: 'post',
      api: state,
      config: {
        order: 'post',
        handler(config: UserConfig & { test?: FileOptions }) {
          state.defines = sortDefines(config.define)
          config.define = state.defines.expressions
          setSyntaxTarget(
            config,
            !!(this as { meta?: { rolldownVersion?: string } } | undefined)?.meta?.rolldownVersion,
          )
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
        skipLastSteps(config, state)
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
      name: 'tutti:defaults',
      enforce: 'pre',
      config: ({ test }: UserConfig & { test?: FileOptions }) =>
        test?.browser?.enabled ? undefined : { resolve: { mainFields: [], conditions } },
    },
    {
      name: 'tutti:ssr-defaults',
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

function skipLastSteps(config: ResolvedConfig, { inFlight }: TransformState): void {
  for (const plugin of config.plugins) {
    const hook = plugin.transform
    if (!LAST_STEPS.has(plugin.name) || !hook) continue
    const original = typeof hook === 'function' ? hook : hook.handler
    const handler: typeof original = function (code, id, options) {
      const watched = inFlight.get(inFlightKey(this.environment.name, id))
      if (!watched) return original.call(this, code, id, options)
      for (const file of (this as { _addedImports?: Set<string> | null })._addedImports ?? []) watched.add(file)
      return undefined
    }
    plugin.transform = typeof hook === 'function' ? handler : { ...hook, handler }
  }
}
