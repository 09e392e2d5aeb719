import { existsSync } from 'node:fs'
import { isAbsolute, resolve } from 'pathe'
import { withoutQuery } from '../../model/module-code.js'
import { type PageModule, WHOLE_EXPORTS } from '../../model/page-protocol.js'
import type { FileAccess } from './file-access.js'

/** The files that a loader may read for an id. Vite cuts at any `#`, where a folder's name may hold one for us. */
function filesOf(id: string): string[] {
  if (id.includes('\0')) return []
  const paths = new Set([withoutQuery(id), id.replace(/[?#].*$/s, '')])
  return [...paths].map(path => resolve(path)).filter(path => existsSync(path))
}

function isPackageName(specifier: string): boolean {
  return /^[@\w]/.test(specifier) && !isAbsolute(specifier) && !specifier.split(/[/\\]/).includes('..')
}

/**
 * Decides which modules a page gets. As in Vite, a module outside `server.fs.allow` needs a reason: the config or the
 * text of another module names it. What the page has written itself gives no reason.
 */
export class ModuleAccess {
  readonly #named = new Set<string>()
  readonly #admitted = new Set<string>()
  /** By module, the specifiers of `import()` that are written out in it. */
  readonly #dynamic = new Map<string, readonly string[]>()

  constructor(private readonly files: FileAccess) {}

  name(ids: Iterable<string>): void {
    for (const id of ids) this.#named.add(id)
  }

  /** Throws unless the page may have the module. */
  check(id: string): void {
    if (this.#admitted.has(id)) return
    const paths = filesOf(id)
    for (const path of paths) {
      if (this.#named.has(id)) this.files.checkImported(path)
      else this.files.check(path)
    }
    if (paths.length > 0) this.#admitted.add(id)
  }

  /** Takes note of what a module that the page gets imports. */
  learn(module: PageModule): void {
    if ('error' in module || this.files.isWrittenByPage(withoutQuery(module.id))) return
    if ('commonJs' in module) return this.name(Object.values(module.requires))
    this.name(module.targets.map(id => id.replace(WHOLE_EXPORTS, '')))
    this.#dynamic.set(module.id, module.compiled.dynamic)
  }

  /** Takes note of what a specifier from the page has led to. */
  learnResolved(specifier: string, importer: string | undefined, id: string): void {
    const isWrittenOut = importer !== undefined && this.#dynamic.get(importer)?.includes(specifier)
    const isPackageScript = isPackageName(specifier) && /\/node_modules\/[^?]*\.[cm]?js$/.test(id)
    if (isWrittenOut || isPackageScript) this.#named.add(id)
  }

  /** The file in `__mocks__` stands for its module. */
  learnMock(id: string, manualMock: string | undefined): void {
    if (manualMock && this.#named.has(id)) this.#named.add(manualMock)
  }
}
