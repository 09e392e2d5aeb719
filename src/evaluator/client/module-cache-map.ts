import { fileURLToPath } from 'node:url'
import { isBuiltin } from 'node:module'
import type { EncodedSourceMap, ModuleCache } from './types.js'

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;(?:charset=utf-8;)?base64,([\w+/=]+)\s*$/

/** An entry whose edges exist. */
type LinkedCache = ModuleCache & Required<Pick<ModuleCache, 'imports' | 'importers'>>

/** The modules of a runner, by path. Removing an entry makes the next import evaluate that module again. */
export class ModuleCacheMap extends Map<string, ModuleCache> {
  /** The key of a path, a `/@fs/` URL or a file URL. */
  normalizePath(fsPath: string): string {
    if (isBuiltin(fsPath)) return fsPath.replace(/^node:(?!test|sqlite|sea)/, '')
    const path = fsPath.startsWith('file://') ? fileURLToPath(fsPath) : fsPath
    const withoutPrefix = path.replaceAll('\\', '/').replace(/^\/@fs\/(?=\w:)|^\/@fs(?=\/)/, '')
    return withoutPrefix.replace(/^\/+/, '/')
  }

  /** Adds fields to an entry. */
  update(fsPath: string, mod: ModuleCache): this {
    Object.assign(this.get(fsPath), mod)
    return this
  }

  /** Sets an entry under a key as it is. */
  setByModuleId(modulePath: string, mod: ModuleCache): this {
    return super.set(modulePath, mod)
  }

  /** Sets the entry of a path. */
  override set(fsPath: string, mod: ModuleCache): this {
    return this.setByModuleId(this.normalizePath(fsPath), mod)
  }

  /** The entry under a key as it is. A missing one is created. */
  getByModuleId(modulePath: string): LinkedCache {
    if (!super.has(modulePath)) this.setByModuleId(modulePath, {})
    const mod = super.get(modulePath)!
    return Object.assign(mod, {
      imports: mod.imports ?? new Set<string>(),
      importers: mod.importers ?? new Set<string>(),
    })
  }

  /** The entry of a path. A missing one is created. */
  override get(fsPath: string): LinkedCache {
    return this.getByModuleId(this.normalizePath(fsPath))
  }

  /** Removes the entry under a key as it is. */
  deleteByModuleId(modulePath: string): boolean {
    return super.delete(modulePath)
  }

  /** Removes the entry of a path. */
  override delete(fsPath: string): boolean {
    return this.deleteByModuleId(this.normalizePath(fsPath))
  }

  /** Empties an entry, so that its module is evaluated again. */
  invalidateModule(mod: ModuleCache): boolean {
    for (const key of ['evaluated', 'resolving', 'promise', 'exports'] as const) delete mod[key]
    mod.importers?.clear()
    mod.imports?.clear()
    return true
  }

  /** Removes these modules and all that import them. Returns their ids. */
  invalidateDepTree(ids: string[] | Set<string>, invalidated: Set<string> = new Set()): Set<string> {
    return this.#removeAlong('importers', ids, invalidated)
  }

  /** Removes these modules and all that they import. Returns their ids. */
  invalidateSubDepTree(ids: string[] | Set<string>, invalidated: Set<string> = new Set()): Set<string> {
    return this.#removeAlong('imports', ids, invalidated)
  }

  /** A module's source map, from its entry or from the end of its code. */
  getSourceMap(id: string): EncodedSourceMap | null {
    const mod = this.get(id)
    const inline = INLINE_MAP.exec(mod.code ?? '')?.[1]
    try {
      return (mod.map ??= inline ? JSON.parse(Buffer.from(inline, 'base64').toString()) : null)
    } catch {
      return null
    }
  }

  #removeAlong(edge: 'imports' | 'importers', ids: Iterable<string>, removed: Set<string>): Set<string> {
    for (const id of [...ids].map(one => this.normalizePath(one))) {
      if (removed.has(id)) continue
      removed.add(id)
      this.#removeAlong(edge, super.get(id)?.[edge] ?? [], removed)
      super.delete(id)
    }
    return removed
  }
}
