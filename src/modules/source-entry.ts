import type { DiskInput, SourceInputs } from '../model/inputs.js'
import type { SourceModule } from '../model/module-code.js'
import type { Transformation } from './transformer.js'

/** What is known of one source. */
export interface SourceEntry {
  /** The same object for as long as nothing about it changes, which tells a worker's copy from a stale one. */
  module: SourceModule
  /** `undefined` for a module that could not be transformed. */
  made: Transformation | undefined
  /** What decided where its static imports lead. */
  resolved: DiskInput[]
}

/** What a worker can compare with the disk by itself. Without it, the worker has to ask. */
export function inputsForWorker({ made, resolved }: SourceEntry): SourceInputs | undefined {
  return made?.searches.length === 0 ? { read: made.read, resolved } : undefined
}

export function isSameModule(one: SourceModule, other: SourceModule): boolean {
  if ('error' in one || 'error' in other)
    return 'error' in one && 'error' in other && one.error.stack === other.error.stack
  const hasSameCode = one.compiled === other.compiled || JSON.stringify(one.compiled) === JSON.stringify(other.compiled)
  const hasSameTargets = one.targets.join('\0') === other.targets.join('\0')
  const hasSameOrigin = one.file === other.file && one.map === other.map && one.written === other.written
  return hasSameCode && hasSameTargets && hasSameOrigin
}
