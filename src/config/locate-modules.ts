import { isAbsolute, join, resolve } from 'pathe'
import { isRegularFile } from '../system/is-file.js'
import type { Settings } from './resolved-types.js'
import { invalidOption, toArray } from './values.js'

export const WORKER_POOLS: string[] = ['forks', 'threads', 'vmForks', 'vmThreads']

/**
 * Makes each option that names a module an absolute path. It may be given without an extension, as an alias or as a
 * package.
 */
export async function locateModules(
  config: Settings,
  resolveId: (id: string, importer: string) => Promise<string | undefined>,
): Promise<void> {
  const { root, coverage, experimental } = config
  const find = async (specifier: string): Promise<string | undefined> => {
    if (isRegularFile(resolve(root, specifier))) return resolve(root, specifier)
    for (const id of [specifier, resolve(root, specifier)]) {
      const found = await resolveId(id, join(root, 'package.json')).catch(() => undefined)
      if (found && isAbsolute(found)) return found
    }
    return undefined
  }
  // Global setup may still create the file. If not, importing it fails by name.
  const locate = async (specifier: string): Promise<string> => (await find(specifier)) ?? resolve(root, specifier)
  const locateAll = (specifiers: string | string[]): Promise<string[]> => Promise.all(toArray(specifiers).map(locate))
  const locatePool = async (pool: string): Promise<string> => {
    if (WORKER_POOLS.includes(pool) || pool === 'typescript' || pool === config.poolRunner?.name) return pool
    const found = await find(pool)
    if (!found)
      throw invalidOption(
        `The pool "${pool}" is not one of ${WORKER_POOLS.join(', ')}, and no module has that path or name.`,
      )
    return found
  }

  config.setupFiles = await locateAll(config.setupFiles)
  config.globalSetup = await locateAll(config.globalSetup)
  config.snapshotSerializers = await locateAll(config.snapshotSerializers)
  config.runner &&= await locate(config.runner)
  config.snapshotEnvironment &&= await locate(config.snapshotEnvironment)
  config.benchmark.provider &&= await locate(config.benchmark.provider)
  coverage.customProviderModule &&= await locate(coverage.customProviderModule)
  if (typeof config.diff === 'string') config.diff = await locate(config.diff)
  if (typeof experimental.vcsProvider === 'string' && !['git', 'mtime'].includes(experimental.vcsProvider))
    experimental.vcsProvider = await locate(experimental.vcsProvider)
  config.pool = await locatePool(config.pool)
  config.poolMatchGlobs &&= await Promise.all(
    config.poolMatchGlobs.map(async ([glob, pool]): Promise<[string, string]> => [glob, await locatePool(pool)]),
  )
}
