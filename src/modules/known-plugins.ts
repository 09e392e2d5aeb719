import { inspect } from 'node:util'
import type { Plugin } from 'vite'
import { type HookName, originOf } from './plugin-cache/origins.js'
import { unknownPlugins } from './vite-internals/own-plugins.js'

type Patterns = string | RegExp | (string | RegExp)[]
type IdFilter = Patterns | { include?: Patterns; exclude?: Patterns }

/** A hook of a plugin that is not one of Vite's own. */
export interface ForeignHook {
  plugin: Plugin
  name: string
  kind: HookName
  /** Its filter and its order, as text. */
  filter: string
  maySee: (id: string) => boolean
}

export function foreignHooks(plugins: readonly Plugin[], kinds: HookName[]): ForeignHook[] {
  return unknownPlugins(plugins).flatMap(plugin =>
    kinds.filter(kind => plugin[kind]).map(kind => describeHook(plugin, kind)),
  )
}

function describeHook(plugin: Plugin, kind: HookName): ForeignHook {
  const { filter, order } = plugin[kind] as { filter?: { id?: IdFilter }; order?: string }
  const given = filter?.id
  const isLists = typeof given === 'object' && !Array.isArray(given) && !(given instanceof RegExp)
  const known = kind === 'resolveId' ? originOf(plugin, kind)?.rule.resolves : undefined
  const include = [(isLists ? given.include : given) ?? known ?? []].flat()
  const exclude = [(isLists && given.exclude) || []].flat()
  // A glob is left to Vite: as far as we know, it lets any id through.
  const maySee = (id: string): boolean =>
    !exclude.some(pattern => pattern instanceof RegExp && id.search(pattern) >= 0) &&
    (include.length === 0 || include.some(pattern => !(pattern instanceof RegExp) || id.search(pattern) >= 0))
  const text = inspect([filter, order], { depth: null, maxArrayLength: null })
  return { plugin, name: plugin.name || 'without a name', kind, filter: text, maySee }
}
