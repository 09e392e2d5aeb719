import type { Plugin } from 'vite'
import { unknownPlugins } from './vite-internals/own-plugins.js'

type Patterns = string | RegExp | (string | RegExp)[]
type IdFilter = Patterns | { include?: Patterns }
type HookName = 'resolveId' | 'load' | 'transform'

/** Finds a plugin that we know nothing about and that may be called, through one of these hooks, for an id. */
export function unknownPluginFinder(plugins: readonly Plugin[], hooks: HookName[]): (id: string) => string | undefined {
  const filters = unknownPlugins(plugins).flatMap(plugin =>
    hooks.filter(hook => plugin[hook]).map(hook => ({ name: plugin.name, patterns: includedIds(plugin[hook]) })),
  )
  return id => {
    const found = filters.find(({ patterns }) => !patterns || patterns.some(pattern => id.search(pattern) >= 0))
    return found && (found.name || 'without a name')
  }
}

/** `undefined` when the hook's filter may let any id through. */
function includedIds(hook: Plugin[HookName]): RegExp[] | undefined {
  const filter = (hook as { filter?: { id?: IdFilter } }).filter?.id
  const include =
    typeof filter === 'object' && !Array.isArray(filter) && !(filter instanceof RegExp) ? filter.include : filter
  const patterns = [include ?? []].flat()
  return patterns.length > 0 && patterns.every(pattern => pattern instanceof RegExp) ? patterns : undefined
}
