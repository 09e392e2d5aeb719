import { existsSync, lstatSync, realpathSync } from 'node:fs'
import { dirname, isAbsolute, relative, resolve } from 'pathe'
import { TuttiError } from '../../model/error.js'

const GIT_FOLDER = /(?:^|\/)\.git(?:\/|$)/i

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return !isAbsolute(way) && way.split('/')[0] !== '..'
}

/** Where a path leads, also if its last parts do not exist yet. A link to nowhere has no answer. */
function destinationOf(path: string): string | undefined {
  if (existsSync(path)) return resolve(realpathSync(path))
  if (lstatSync(path, { throwIfNoEntry: false })) return undefined
  const parent = destinationOf(dirname(path))
  return parent && resolve(parent, relative(dirname(path), path))
}

function staysInside(folder: string, path: string): boolean {
  const [home, destination] = [destinationOf(folder), destinationOf(path)]
  if (!home || !destination) return false
  return isInside(home, destination) && !GIT_FOLDER.test(relative(home, destination))
}

/**
 * Resolves a path that came from the queue. Neither `..` nor a link may lead out of the folder, or into Git's own
 * files.
 */
export function confine(folder: string, path: string): string {
  const absolute = resolve(folder, path)
  if (isInside(folder, absolute) && staysInside(folder, absolute)) return absolute
  throw new TuttiError(
    'TUTTI_QUEUE_PATH',
    `The path ${JSON.stringify(path)} from the queue leads out of ${folder}, and was refused.`,
  )
}
