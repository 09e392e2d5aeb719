import type { Input } from '../../model/inputs.js'
import { UNRESOLVED } from '../../model/module-code.js'
import type { SourceEntry } from '../source-entry.js'
import { GLOB_PLUGIN } from '../vite-internals/globs.js'
import { type InputIndex, lazyWork } from './input-index.js'
import { fileOf, inputsOfTarget, opaque, usedFile } from './targets.js'
import type { TsconfigChain } from './tsconfigs.js'

interface Circumstances {
  scope: string
  /** The module's id without links. */
  realId: string
  tsconfigs: TsconfigChain | undefined
  /** Whether Vite tells which modules have a glob that matches a path. */
  knowsGlobs: boolean
}

export const TSCONFIGS = 'tsconfigs'

/** Puts all that a source depends on in the index. */
export function recordSource(index: InputIndex, entry: SourceEntry, circumstances: Circumstances): void {
  const { scope, realId, tsconfigs, knowsGlobs } = circumstances
  const { id } = entry.module
  const shared: Input[] = realId === id ? [] : [{ kind: 'work', id: realId }]
  if (tsconfigs) {
    // All the sources of a folder rest on one record.
    const chainId = `${TSCONFIGS}:${tsconfigs.folder}`
    const isRecorded = index.inputsOf(TSCONFIGS, chainId) === tsconfigs.inputs
    if (!isRecorded) index.record({ scope: TSCONFIGS, id: chainId, inputs: () => tsconfigs.inputs })
    shared.push({ kind: 'work', id: chainId })
  }
  index.record(lazyWork(scope, id, () => [...ownInputs(entry), ...doubtsAbout(entry, knowsGlobs), ...shared]))
}

function ownInputs({ module, made, resolved }: SourceEntry): Input[] {
  const file = fileOf(module.id)
  const read = made?.read ?? []
  const own = file && read[0]?.path !== file ? [usedFile(file)] : []
  return [...own, ...read, ...resolved, ...('targets' in module ? module.targets.flatMap(inputsOfTarget) : [])]
}

function doubtsAbout({ module, made }: SourceEntry, knowsGlobs: boolean): Input[] {
  if ('error' in module || !made) return [opaque('it cannot be transformed')]
  const { imports, mocked } = module.compiled
  const lost = imports.filter((_, at) => module.targets[at].startsWith(UNRESOLVED))
  const needed = lost.find(({ specifier }) => !mocked.includes(specifier))
  if (needed) return [opaque(`its import of "${needed.specifier}" leads nowhere`)]
  const hasUnknownGlob = !knowsGlobs && made.searches.some(({ plugin }) => plugin === GLOB_PLUGIN)
  return made.isOpaque || hasUnknownGlob ? [opaque('what its plugins read is not known')] : []
}
