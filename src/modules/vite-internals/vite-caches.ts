import { join } from 'pathe'
import type { DevEnvironment, ViteDevServer } from 'vite'
import { probe } from './probe.js'

const announcing = new WeakSet<object>()

/** Whether the event that the watcher is giving out is one that `forgetTsconfigs` made up. */
export function isMadeUpEvent(watcher: ViteDevServer['watcher']): boolean {
  return announcing.has(watcher)
}

/**
 * Makes Vite read its tsconfigs again, which it does only on hearing of a file by the usual name. Gives whether it did.
 */
export function forgetTsconfigs({ watcher, config, environments }: ViteDevServer): boolean {
  const path = join(config.root, 'tsconfig.json')
  // Vite marks all its modules as stale in the same step.
  const witness = environments.ssr.moduleGraph.createFileOnlyEntry(path)
  environments.ssr.moduleGraph.idToModuleMap.set(path, witness)
  witness.lastInvalidationTimestamp = 0
  announcing.add(watcher)
  try {
    watcher.emit('change', path)
  } finally {
    announcing.delete(watcher)
    environments.ssr.moduleGraph.idToModuleMap.delete(path)
  }
  const instead = 'an edited tsconfig takes effect only after a restart'
  return probe(witness.lastInvalidationTimestamp > 0, config.logger, 'the cache of tsconfigs', instead)
}

/**
 * Vite remembers manifests and, while it watches, what its resolver saw. It hears of no change in `node_modules`, and
 * of others only after a while. The function that this gives makes it forget both.
 */
export function resolutionForgetter(environment: DevEnvironment): () => Promise<void> {
  const { config, plugins, logger } = environment
  const { packageCache } = config as { packageCache?: unknown }
  const native = plugins.find(({ name }) => name === 'builtin:vite-resolve')
  const hook = typeof native?.watchChange === 'object' ? native.watchChange.handler : native?.watchChange
  const instead = 'a package that is installed or edited may take effect only after a restart'
  const manifests = probe(packageCache instanceof Map, logger, 'the cache of packages', instead)
  const hasCache = !!native && config.server.watch !== null
  const tells = hasCache && probe(!!hook, logger, "the resolver's cache", instead)
  const manifest = join(config.root, 'package.json')
  return async () => {
    if (manifests) (packageCache as Map<string, unknown>).clear()
    if (tells) await Reflect.apply(hook!, native, [manifest, { event: 'create' }])
  }
}
