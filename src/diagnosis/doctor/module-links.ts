import { dirname, resolve } from 'pathe'
import { compileModule } from '../../evaluator/compile/compile-module.js'
import type { CompiledModule } from '../../model/module-code.js'
import { remember } from '../../model/remember.js'
import { fileOf } from '../../modules/inputs/targets.js'
import type { SourceGraph } from '../../modules/source-graph.js'
import { readIfThere } from '../../system/read-if-there.js'

/** A module passes on the exports of at least this many others to count as a barrel. */
export const FEWEST_IN_BARREL = 5

/** A module's imports and exports, and the file that each import leads to, if that is known. */
export interface Links extends Pick<CompiledModule, 'imports' | 'exports' | 'stars'> {
  targets: (string | undefined)[]
  isSource: boolean
}

const NONE: Links = { imports: [], exports: [], stars: [], targets: [], isSource: false }

function linksOfPackage(path: string): Links {
  try {
    const { imports, exports, stars } = compileModule(readIfThere(path), path, 'package')
    const targets = imports.map(({ specifier }) =>
      specifier.startsWith('.') ? resolve(dirname(path), specifier) : undefined,
    )
    return { imports, exports, stars, targets, isSource: false }
  } catch {
    // It is no ES module, so only a run tells what it loads.
    return NONE
  }
}

/** How the modules of one Vite environment, and the packages that they reach, refer to each other. */
export class ModuleLinks {
  readonly #links = new Map<string, Links>()
  readonly #origins = new Map<string, Map<string, string[]>>()

  constructor(private readonly graph: SourceGraph) {}

  of(path: string): Links {
    return remember(this.#links, path, () => {
      const module = this.graph.entries.get(path)?.module
      if (!module) return /\.m?js$/.test(path) ? linksOfPackage(path) : NONE
      return 'error' in module ? NONE : { ...module.compiled, targets: module.targets.map(fileOf), isSource: true }
    })
  }

  isBarrel(path: string): boolean {
    const { exports, stars } = this.of(path)
    return (
      new Set([...stars, ...exports.filter(entry => entry.length === 3).map(([, index]) => index)]).size >=
      FEWEST_IN_BARREL
    )
  }

  /** The module that defines an export of this one, if that is known. */
  originOf(path: string, name: string): string | undefined {
    const known = remember(this.#origins, path, () => new Map())
    return remember(known, name, () => this.#search(path, name, new Set()))[0]
  }

  #search(path: string | undefined, name: string, seen: Set<string>): string[] {
    if (!path || seen.has(`${name} ${path}`)) return []
    seen.add(`${name} ${path}`)
    const { exports, stars, targets } = this.of(path)
    const entry = exports.find(([exported]) => exported === name)
    if (entry?.length === 2) return [path]
    if (entry) {
      const [, index, imported] = entry
      const further = imported === null ? [] : this.#search(targets[index], imported, seen)
      return further.length > 0 ? further : [targets[index] ?? path]
    }
    for (const index of stars) {
      const found = this.#search(targets[index], name, seen)
      if (found.length > 0) return found
    }
    return []
  }
}
