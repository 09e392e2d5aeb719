import { accessSync, constants } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import type { Project } from '../../../engine/project.js'
import { TuttiError } from '../../../model/error.js'
import { findPackage } from '../../../system/find-package.js'

export const CHROMIUM_NAMES: string[] = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK)
    return true
  } catch {
    return false
  }
}

/** The first of these programs that PATH has, and that `accepts` agrees to. */
export function findOnPath(names: string[], accepts = (_path: string): boolean => true): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean)
  return names
    .flatMap(name => folders.map(folder => join(folder, process.platform === 'win32' ? `${name}.exe` : name)))
    .find(path => isExecutable(path) && accepts(path))
}

/** The URL of an optional peer's entry: the project's copy, or else the one beside Tutti. */
export async function locatePeer(name: string, project: Project): Promise<string> {
  const { resolve } = await import('import-meta-resolve')
  for (const parent of [pathToFileURL(join(project.config.root, 'package.json')).href, import.meta.url]) {
    // Under Yarn's Plug'n'Play only a package's own folder leads to it, by the name that it exports itself under.
    const folder = findPackage(name, dirname(fileURLToPath(parent)))
    if (folder) return resolve(name, pathToFileURL(join(folder, 'package.json')).href)
  }
  throw new TuttiError(
    'TUTTI_MISSING_PACKAGE',
    `Project "${project.name}" uses the browser provider "${name}", which is not installed.\n` +
      `Run: npm install --save-dev ${name}`,
  )
}
