import type { CompiledModule } from '../../model/module-code.js'
import { type Portable, shortDigest } from '../../system/sights/portable.js'
import type { Positions } from '../positions.js'
import { withoutHoles } from './bodies.js'

const { stringify } = JSON

/** What decides how a module links. The rest of a compiled module only repeats what its functions' bodies hold. */
function linkageOf(compiled: CompiledModule): string {
  const { code: _code, anchors: _anchors, dynamic: _dynamic, imports, ...rest } = compiled
  return stringify([imports.map(({ offset: _offset, ...entry }) => entry), rest])
}

export function digestOfWhole(compiled: CompiledModule, map: string | undefined, portable: Portable): string {
  return portable.digest(`${linkageOf(compiled)}\0${compiled.code}\0${map}`)
}

export function digestOfPart(compiled: CompiledModule, holes: number[], portable: Portable): string {
  return portable.digest(`${linkageOf(compiled)}\0${withoutHoles(compiled.code, holes)}`)
}

export function digestOfTargets(targets: string[], portable: Portable): string {
  return shortDigest(targets.map(id => portable.id(id)).join('\0'))
}

/** Of the places in the user's files that stack traces show for these offsets. */
export function digestOfFrames(offsets: number[], positions: Positions, portable: Portable): string {
  return portable.digest(stringify(offsets.map(offset => positions.originalAt(offset))))
}
