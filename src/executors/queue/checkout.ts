import { createHash } from 'node:crypto'
import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'pathe'
import { glob } from 'tinyglobby'
import type { Projects } from '../../engine/project.js'
import { runGit } from '../../system/git.js'
import { isInside } from './confine.js'
import type { SourceDigest } from './protocol.js'
import { moduleCacheDir } from '../../config/resolve-caches.js'

const CODE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|css|scss|sass|less|snap)$/
const DATA = /\.(?:json|jsonc|ya?ml|lock|toml|graphql|sql|csv)$/

async function listInGit(folder: string, ...options: string[]): Promise<string[]> {
  return (await runGit(folder, 'ls-files', '-z', ...options)).split('\0').filter(Boolean)
}

/**
 * The folder whose content both sides of a run share: the Git work tree, or else the folder that holds every project.
 */
export class Checkout {
  private constructor(
    private readonly workspace: Projects,
    readonly folder: string,
    private readonly isInGit: boolean,
  ) {}

  static async find(workspace: Projects): Promise<Checkout> {
    const { root } = workspace.root.config
    const isTracked = (await listInGit(root).catch(() => [])).length > 0
    if (isTracked)
      return new Checkout(workspace, resolve(root, (await runGit(root, 'rev-parse', '--show-cdup')).trim()), true)
    let folder = root
    while (dirname(folder) !== folder && !workspace.projects.every(({ config }) => isInside(folder, config.root)))
      folder = dirname(folder)
    return new Checkout(workspace, folder, false)
  }

  /** Every file that Git tracks, in submodules too, and those that it does not ignore and look like code or data. */
  async digest(): Promise<Map<string, SourceDigest>> {
    const { folder, isInGit } = this
    const [tracked, loose] = isInGit
      ? await Promise.all([
          listInGit(folder, '--recurse-submodules'),
          listInGit(folder, '--others', '--exclude-standard'),
        ])
      : [[], await glob('**', { cwd: folder, ignore: ['**/node_modules/**'], followSymbolicLinks: false })]
    const outputs = this.#outputs()
    const digests = new Map<string, SourceDigest>()
    const add = (path: string, isOptional: boolean): void => {
      const file = resolve(folder, path)
      if (outputs.some(output => isInside(output, file)) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return
      digests.set(path, {
        hash: createHash('sha1').update(readFileSync(file)).digest('base64'),
        ...(isOptional && { isOptional }),
      })
    }
    for (const path of tracked) add(path, false)
    for (const path of loose.filter(one => !/(?:^|\/)node_modules\//.test(one))) {
      if (CODE.test(path)) add(path, false)
      else if (DATA.test(path)) add(path, true)
    }
    return digests
  }

  /** What runs write is no source. */
  #outputs(): string[] {
    const { projects } = this.workspace
    const { root, durations, coverage, outputFile = [] } = this.workspace.root.config
    const reports = typeof outputFile === 'string' ? [outputFile] : Object.values(outputFile)
    const ofProjects = projects.flatMap(({ config, vite }) => [
      config.attachmentsDir,
      vite.config.cacheDir,
      moduleCacheDir(config, vite.config),
    ])
    return [durations, coverage.reportsDirectory, ...reports, ...ofProjects]
      .flatMap(path => (path ? resolve(root, path) : []))
      .filter(path => !isInside(path, root))
  }
}
