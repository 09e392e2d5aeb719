import type { Plugin } from 'vite'
import { GLOB_PLUGIN } from './globs.js'

/** They prepare a module for a browser or for Vite's own runner: URLs for specifiers, and a fixed NODE_ENV. */
export const LAST_STEPS: string[] = ['vite:import-analysis', 'vite:client-inject']

export const TSCONFIG_READERS: string[] = ['vite:oxc', 'vite:esbuild']

export const VARIABLE_IMPORT_PLUGIN = 'vite:dynamic-import-vars'

/** What these make of a module depends on which other files exist. */
export const SEARCHERS: string[] = [
  GLOB_PLUGIN,
  VARIABLE_IMPORT_PLUGIN,
  'vite:asset-import-meta-url',
  'vite:worker-import-meta-url',
]

/** What these do to a script or to JSON depends only on its text and on the config. */
const PURE = [
  'alias',
  'builtin:oxc-runtime',
  'builtin:vite-json',
  'builtin:vite-resolve',
  'builtin:vite-wasm-fallback',
  'vite:asset',
  'vite:build-html',
  'vite:bundled-dev-client-imports',
  'vite:css',
  'vite:css-analysis',
  'vite:css-post',
  'vite:define',
  'vite:html-inline-proxy',
  'vite:json',
  'vite:modulepreload-polyfill',
  'vite:optimized-deps',
  'vite:pre-alias',
  'vite:resolve',
  'vite:resolve-dev',
  'vite:wasm-fallback',
  'vite:wasm-helper',
  'vite:worker',
  'vitest:transform',
]

const KNOWN = new Set([...PURE, ...LAST_STEPS, ...TSCONFIG_READERS, ...SEARCHERS])

/** The plugins that may do anything. A name that is there twice has been taken by another plugin, or another setup. */
export function unknownPlugins(plugins: readonly Plugin[]): Plugin[] {
  const names = plugins.map(({ name }) => name)
  return plugins.filter(({ name }) => !KNOWN.has(name) || names.indexOf(name) !== names.lastIndexOf(name))
}

/** Whether a plugin's `resolveId` is asked before Vite's own, which answers for any file that exists. */
export function resolvesEarly(plugin: Plugin, plugins: readonly Plugin[]): boolean {
  const own = plugins.findLastIndex(({ name }) => name === 'vite:resolve' || name === 'builtin:vite-resolve')
  return own < 0 || plugins.indexOf(plugin) < own || (plugin.resolveId as { order?: string }).order === 'pre'
}
