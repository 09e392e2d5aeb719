import { hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import type { DiskInput, FileInput } from '../../model/inputs.js'
import { fileStamp, isUnchangedSince, MISSING } from '../../system/file-stamp.js'
import { areNamesCurrent } from '../../system/folder-names.js'

/** The digest of a folder that was named as a file. It says nothing of what the folder holds. */
export const FOLDER = 'folder'

export function digestOf(content: string | Uint8Array): string {
  return hash('sha1', content, 'base64')
}

/** Reads a file, and records what was read. There is no content if it cannot be read. */
export function readInput(path: string): { input: FileInput; content?: Buffer } {
  // The stamp comes first, so that a write in between shows as a change.
  const stamp = fileStamp(path)
  try {
    const content = stamp === MISSING ? undefined : readFileSync(path)
    return { input: { kind: 'file', path, digest: content ? digestOf(content) : MISSING, stamp }, content }
  } catch (error) {
    const digest = (error as NodeJS.ErrnoException).code === 'EISDIR' ? FOLDER : MISSING
    return { input: { kind: 'file', path, digest, stamp } }
  }
}

/** Records a file that someone else has read, at `since` or later. */
export function inputReadSince(path: string, since: number): FileInput {
  const { input } = readInput(path)
  if (isUnchangedSince(input.stamp, since)) return input
  return { ...input, digest: input.digest === FOLDER ? FOLDER : undefined, stamp: undefined }
}

/** Whether the disk still holds what was seen. If so, the input takes the present stamp. */
export function isCurrent(input: DiskInput): boolean {
  const stamp = fileStamp(input.path)
  if (input.kind === 'names') return areNamesCurrent(input, stamp)
  if (input.digest === undefined) return false
  if (stamp !== undefined && stamp === input.stamp) return true
  if (input.digest === FOLDER || readInput(input.path).input.digest !== input.digest) return false
  input.stamp = stamp
  return true
}

/** The same inputs, with one for each file and each state of a folder. */
export function mergeInputs(inputs: DiskInput[]): DiskInput[] {
  if (inputs.length < 2) return inputs
  const merged = new Map<string, DiskInput>()
  for (const input of new Set(inputs)) {
    const key = `${input.kind} ${input.stamp} ${input.path} ${input.kind === 'file' ? input.digest : !input.found}`
    const earlier = merged.get(key)
    if (input.kind === 'file') merged.set(key, input)
    else if (earlier?.kind !== 'names')
      merged.set(key, { ...input, names: [...input.names], found: input.found?.slice() })
    else {
      earlier.names.push(...input.names)
      earlier.found?.push(...input.found!)
    }
  }
  return [...merged.values()]
}
