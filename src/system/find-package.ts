import { existsSync, realpathSync } from 'node:fs'
import Module from 'node:module'
import { dirname, join, resolve } from 'pathe'

interface PlugAndPlay {
  resolveToUnqualified: (name: string, issuer: string) => string | null
}

/** Yarn's Plug'n'Play, under which there is no `node_modules`, adds this to Node's module. */
const { findPnpApi } = Module as { findPnpApi?: (path: string) => PlugAndPlay | null }

function findDeclared(name: string, folder: string, api: PlugAndPlay): string | undefined {
  try {
    const found = api.resolveToUnqualified(name, `${folder}/`)
    return found ? resolve(found) : undefined
  } catch {
    // It throws for a package that the one in `folder` has not declared.
    return undefined
  }
}

/** The folder of the installed package that a specifier names, as seen from `folder`. */
export function findPackage(specifier: string, folder: string): string | undefined {
  const name = /^(?:@[^/]+\/)?[^/.#][^/]*/.exec(specifier)?.[0]
  if (!name) return undefined
  const api = findPnpApi?.(`${folder}/`)
  if (api) return findDeclared(name, folder, api)
  const candidate = join(folder, 'node_modules', name)
  if (existsSync(join(candidate, 'package.json'))) return realpathSync(candidate)
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder))
}
