import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'pathe'

/** The folder of the installed package that a specifier names, as seen from `folder`. */
export function findPackage(specifier: string, folder: string): string | undefined {
  const name = /^(?:@[^/]+\/)?[^/.#][^/]*/.exec(specifier)?.[0]
  if (!name) return undefined
  const candidate = join(folder, 'node_modules', name)
  if (existsSync(join(candidate, 'package.json'))) return realpathSync(candidate)
  return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder))
}
