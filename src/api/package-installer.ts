import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'pathe'
import { TuttiError } from '../model/error.js'
import { findPackage } from '../system/find-package.js'

/** Looks for optional packages. Pass a subclass to `createVitest` to install them on demand. */
export class VitestPackageInstaller {
  /** Whether a package is installed for any of the folders, by default the working directory. */
  isPackageExists(name: string, options: { paths?: string[] } = {}): boolean {
    const isIn = (modules: string): boolean => existsSync(join(modules, name, 'package.json'))
    const isRequirable = (folder: string): unknown =>
      createRequire(join(folder, 'package.json')).resolve.paths(name)?.some(isIn)
    return (options.paths ?? [process.cwd()]).some(folder => findPackage(name, folder) || isRequirable(folder))
  }

  /** Resolves to `true` if the package is installed, and otherwise rejects with the command that installs it. */
  async ensureInstalled(dependency: string, root: string, version?: string): Promise<boolean> {
    if (this.isPackageExists(dependency, { paths: [root] })) return true
    const wanted = version ? `${dependency}@${version}` : dependency
    throw new TuttiError(
      'TUTTI_MISSING_PACKAGE',
      `The package "${dependency}" is not installed.\nRun: npm install --save-dev ${wanted}`,
    )
  }
}
