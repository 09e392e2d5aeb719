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

/** The files that a page may have read or written: those that Vite's `server.fs` would serve. */
export class FileAccess {
  constructor(
    private readonly project: Project,
    private readonly vite: Vite,
  ) {}

  /** The absolute form of a path that is allowed. A relative one starts from the root. */
  check(given: string): string {
    if (typeof given !== 'string')
      throw new TuttiError('TUTTI_INVALID_ARGUMENT', `A path must be a string, but it is ${String(given)}.`)
    const path = resolve(this.project.config.root, given)
    if (
      [path, destinationOf(path)].every(one =>
        this.vite.isFileLoadingAllowed(this.project.vite.environments.client.config, one),
      )
    )
      return path
    throw new TuttiError(
      'TUTTI_ACCESS_DENIED',
      `Access denied to "${path}". It is outside the project, or denied by Vite's option "server.fs".`,
    )
  }

  checkWritable(given: string): string {
    const path = this.check(given)
    if (this.project.config.browser.api.allowWrite) return path
    throw new TuttiError(
      'TUTTI_ACCESS_DENIED',
      `Cannot write "${path}", because the option "browser.api.allowWrite" is off.`,
    )
  }

  write(path: string, content: string | Uint8Array): void {
    writeFileAtomically(this.checkWritable(path), content)
  }

  remove(path: string, options?: { force: boolean }): void {
    rmSync(this.checkWritable(path), options)
  }
}
