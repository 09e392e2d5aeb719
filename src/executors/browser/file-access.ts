import { existsSync, lstatSync, readlinkSync, realpathSync, rmSync } from 'node:fs'
import { basename, dirname, join, normalize, resolve } from 'pathe'
import type { Vite } from '../../config/vite.js'
import type { Project } from '../../engine/project.js'
import { TuttiError } from '../../model/error.js'
import { writeFileAtomically } from '../../system/atomic-write.js'

const MOST_LINKS = 40

/** Where a path leads once links are followed, also if its end does not exist yet. */
function destinationOf(path: string, links = 0): string {
  if (existsSync(path)) return normalize(realpathSync(path))
  if (dirname(path) === path) return path
  const folder = destinationOf(dirname(path), links)
  const isLink = links < MOST_LINKS && lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
  return isLink ? destinationOf(resolve(folder, readlinkSync(path)), links + 1) : join(folder, basename(path))
}

function denial(message: string): TuttiError {
  return new TuttiError('TUTTI_ACCESS_DENIED', message)
}

/** The one check between a page and the disk. It allows the files that Vite's `server.fs` would serve. */
export class FileAccess {
  readonly #written = new Set<string>()

  constructor(
    private readonly project: Project,
    private readonly vite: Vite,
  ) {}

  /** The absolute form of a path that is allowed. A relative one starts from the root. */
  check(given: string): string {
    if (typeof given !== 'string')
      throw new TuttiError('TUTTI_INVALID_ARGUMENT', `A path must be a string, but it is ${String(given)}.`)
    const path = resolve(this.project.config.root, given)
    return this.#admit(path, false)
  }

  /** The same for a file that the project's own code names, which may lie anywhere that is not denied. */
  checkImported(path: string): string {
    return this.#admit(path, true)
  }

  checkWritable(given: string): string {
    const path = this.check(given)
    if (!this.project.config.browser.api.allowWrite)
      throw denial(
        `Cannot write "${path}", because the option "${this.project.config.dialect.browserApiOption}.allowWrite" is off.`,
      )
    this.#written.add(destinationOf(path))
    return path
  }

  isWrittenByPage(path: string): boolean {
    // The id of a virtual module is no path that the system would take.
    return this.#written.size > 0 && !path.includes('\0') && this.#written.has(destinationOf(path))
  }

  write(path: string, content: string | Uint8Array): void {
    writeFileAtomically(this.checkWritable(path), content)
  }

  remove(path: string, options?: { force: boolean }): void {
    rmSync(this.checkWritable(path), options)
  }

  #admit(path: string, isImported: boolean): string {
    const { config } = this.project.vite.environments.client
    const isAllowed = (one: string): boolean => {
      const server = isImported ? { ...config.server, fs: { ...config.server.fs, allow: [one] } } : config.server
      return this.vite.isFileLoadingAllowed(Object.create(config, { server: { value: server } }), one)
    }
    if ([...new Set([path, destinationOf(path)])].every(isAllowed)) return path
    throw denial(`Access denied to "${path}". It is outside the project, or denied by Vite's option "server.fs".`)
  }
}
