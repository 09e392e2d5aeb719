import type { Namespace } from '../../model/basic-types.js'
import type { ImportEntry } from '../../model/module-code.js'
import type { ImportTimer, Span } from '../import-timer.js'
import type { Loaded, ModuleDefinition, ModuleSource } from '../module-source.js'
import { createNamespace, defineLink } from '../namespace.js'
import type { Steps } from '../tasks.js'
import { Barrel, type Origin } from './barrel.js'

const { keys } = Object

/** With fewer imports, a module is not worth a look at its graph. */
const FEWEST_IMPORTS = 8

/** They hold no state of any module, so they last as long as the compiled code. */
const barrels = new WeakMap<ModuleDefinition, Barrel | undefined>()

/** The exports of a barrel that sources have asked for so far. */
interface Part extends Loaded {
  barrel: Barrel
  file: string
  hasBegun: boolean
}

/** Loads a module, whose time then counts under `parent`. */
type Load = (id: string, parent: Span | undefined) => Steps<Loaded>

/** Gives a source the names that it imports from a package's barrel, without evaluating all that the barrel passes on. */
export class PartialImports {
  readonly #parts = new Map<string, Part | undefined>()

  constructor(
    private readonly source: ModuleSource,
    private readonly timer: ImportTimer,
  ) {}

  /** It is `undefined` if the module has to be loaded whole. */
  import(id: string, { names, whole }: ImportEntry, importer: Span | undefined, load: Load): Steps<Loaded> | undefined {
    if (whole || names.length === 0 || !this.source.claimsNoEffects || !id.startsWith('file:')) return undefined
    if (!this.#parts.has(id)) this.#parts.set(id, this.#createPart(id))
    const part = this.#parts.get(id)
    const origins = part && names.map(name => part.barrel.originOf(name))
    return origins?.every(origin => !!origin) ? this.#extend(part!, names, origins, importer, load) : undefined
  }

  /** From now on a part shows what the whole module does, so a spy on that reaches every importer. */
  follow(id: string, whole: Namespace): void {
    const { exports } = this.#parts.get(id) ?? {}
    if (exports) for (const name of keys(exports)) defineLink(exports, name, whole, name)
  }

  #createPart(id: string): Part | undefined {
    const root = this.source.peek!(id)
    if (!root || !('run' in root) || root.rules !== 'package') return undefined
    const { imports, looksInert } = root.compiled
    if (imports.length < FEWEST_IMPORTS || !looksInert || !this.source.claimsNoEffects!(root.file)) return undefined
    if (!barrels.has(root) || barrels.get(root)?.isCurrent(this.source) === false)
      barrels.set(root, Barrel.of(root, this.source))
    const barrel = barrels.get(root)
    return barrel && { barrel, file: root.file, exports: createNamespace(), hasBegun: false }
  }

  *#extend(part: Part, names: string[], origins: Origin[], importer: Span | undefined, load: Load): Steps<Loaded> {
    const span = part.hasBegun ? undefined : this.timer.open(part.file, true, importer)
    if (span) this.timer.switchTo(this.timer.switchTo(span))
    try {
      for (const id of part.barrel.stepsFor(origins, !part.hasBegun)) yield* load(id, span ?? importer)
    } finally {
      if (span) this.timer.close(span)
    }
    part.hasBegun = true
    for (const [at, { id, name }] of origins.entries())
      if (!(names[at] in part.exports)) defineLink(part.exports, names[at], (yield* load(id, importer)).exports, name)
    return part
  }
}
