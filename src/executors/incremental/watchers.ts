import { resolve } from 'pathe'
import type { Specification } from '../../engine/project.js'
import type { Input } from '../../model/inputs.js'
import { FOLDER } from '../../modules/inputs/disk-inputs.js'
import { usedFile } from '../../modules/inputs/targets.js'
import { type RecordedInputs, sightOf } from './record.js'

const ON_FOLDERS = /^(?:listing|tree|glob:)/
const ON_FILES = /^(?:content|entry|status)$/

/** Lets watch mode rerun a file after a change of what it read, whether it ran or was replayed. */
export function tellWatchers(
  { project, moduleId }: Specification,
  { sights }: RecordedInputs,
  declared: string[],
): void {
  const { root } = project.config
  const inputs = sights.flatMap((line): Input[] => {
    if (line.includes('node_modules')) return []
    const [kind, relative] = sightOf(line)
    const path = resolve(root, relative)
    if (ON_FILES.test(kind)) return [usedFile(path)]
    if (kind === 'stem') return [path, `${path}.js`, `${path}.json`].map(usedFile)
    // As an input, the whole root would change with each report that a run writes.
    const isWatched = ON_FOLDERS.test(kind) && !`${root}/`.startsWith(path === '/' ? path : `${path}/`)
    return isWatched ? [{ kind: 'file', path, digest: FOLDER, stamp: undefined }] : []
  })
  project.modules.inputs.noteRequest(moduleId, 'read', [...inputs, ...declared.map(usedFile)])
}
