import { readFileSync } from 'node:fs'
import { join } from 'pathe'
import {
  type Dialect,
  type DialectName,
  dialectOfRelease,
  dialects,
  isNewerThanKnown,
  packageDialect,
} from '../model/dialect/dialect.js'
import { findPackage } from '../system/find-package.js'

/** The version of what the project has installed as `vitest`, which is Tutti's own under the alias. */
function installedRelease(root: string): string | undefined {
  const folder = findPackage('vitest', root)
  const { version } = folder
    ? (JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version?: unknown })
    : {}
  return typeof version === 'string' ? version : undefined
}

/** The option decides, then the project's own Vitest, then this package. */
export function chooseDialect(compat: DialectName | undefined, root: string): Dialect {
  if (compat) return dialects[compat]
  const release = installedRelease(root)
  return release ? dialectOfRelease(release) : packageDialect
}

/** What a project whose Vitest is newer than any dialect should be told. */
export function newerVitestNotice(compat: DialectName | undefined, root: string): string | undefined {
  const release = compat ? undefined : installedRelease(root)
  if (!release || !isNewerThanKnown(release)) return undefined
  return `This project has Vitest ${release}, which is newer than Tutti knows, so it runs as on Vitest ${dialects[5].version}.`
}
