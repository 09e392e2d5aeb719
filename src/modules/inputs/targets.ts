import { fileURLToPath } from 'node:url'
import { isAbsolute, normalize } from 'pathe'
import type { DiskInput, Input } from '../../model/inputs.js'
import { isSourceId, withoutQuery } from '../../model/module-code.js'

/** The file behind a module's id, if there is one. */
export function fileOf(id: string): string | undefined {
  if (id.startsWith('file:')) return normalize(fileURLToPath(id))
  return isAbsolute(id) ? withoutQuery(id) : undefined
}

/** A file that was used by another process, which did not tell what it saw. */
export function usedFile(path: string): Input {
  return { kind: 'file', path, digest: undefined, stamp: undefined }
}

export function opaque(reason: string): Input {
  return { kind: 'opaque', reason }
}

/** What an importer depends on by importing the module. */
export function inputsOfTarget(id: string): Input[] {
  const file = fileOf(id)
  // A module that a mock replaces is never loaded, so its file is named here too.
  const own = file ? [usedFile(file)] : []
  return file || isSourceId(id) ? [{ kind: 'work', id: isSourceId(id) ? id : file! }, ...own] : []
}

export function inputsOfResolution({ id, inputs }: { id: string; inputs: DiskInput[] }): Input[] {
  return [...inputsOfTarget(id), ...inputs]
}
