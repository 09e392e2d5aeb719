import { join, resolve } from 'pathe'
import type { ResolvedConfig as ViteConfig } from 'vite'
import type { Settings } from './resolved-types.js'
import type { GivenOptions } from './types.js'
import { isPlain } from './values.js'

type Caches = Pick<Settings, 'cache' | 'fsModuleCache' | 'fsModuleCachePath'>

function switchedByVariable(): boolean | undefined {
  const text = process.env.VITEST_FS_MODULE_CACHE
  return text ? text !== 'false' && text !== '0' : undefined
}

/** What is kept on disk between runs, and where. `parent` has the root's. */
export function resolveCaches(
  test: GivenOptions,
  { root, cacheDir }: Pick<ViteConfig, 'root' | 'cacheDir'>,
  parent: Caches | undefined,
): Caches {
  const dir = isPlain(test.cache) && test.cache.dir ? resolve(root, test.cache.dir) : join(cacheDir, 'tutti')
  const cache = parent?.cache ?? (test.cache !== false && { dir })
  const isWanted = test.fsModuleCache ?? test.experimental?.fsModuleCache ?? switchedByVariable() ?? true
  const own = test.fsModuleCachePath ?? test.experimental?.fsModuleCachePath
  const path = own ?? parent?.fsModuleCachePath ?? process.env.VITEST_FS_MODULE_CACHE_PATH
  return {
    cache,
    fsModuleCache: isWanted && cache !== false,
    fsModuleCachePath: path ? resolve(root, path) : undefined,
  }
}

/** Tutti keeps to a folder of its own, so that clearing it deletes nothing else in a folder that the user named. */
export function moduleCacheDir({ fsModuleCachePath }: Caches, vite: Pick<ViteConfig, 'cacheDir'>): string {
  return join(fsModuleCachePath ?? vite.cacheDir, 'tutti')
}
