import { readFileSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join } from 'pathe'
import type { Project } from '../../engine/project.js'
import { compileModule, COMPILER_VERSION } from '../../evaluator/compile/compile-module.js'
import type { CompiledModule } from '../../model/module-code.js'
import { version } from '../../model/version.js'
import { isWrittenAsEsm } from '../../modules/externals.js'
import { DiskCache } from '../../system/disk-cache.js'
import { fileStamp } from '../../system/file-stamp.js'

const LOOKS_COMMONJS = /\bmodule\.exports\b|\bexports\.[\w$]+\s*=|\brequire\s*\(|\(exports,/
/** Only Vite can turn these into what they mean. */
const NEEDS_VITE = /import\.meta\.glob|new\s+URL\s*\([^)]*import\.meta\.url/

interface Manifest {
  type?: unknown
  browser?: unknown
}

/**
 * What a run knows about the plain scripts of packages. Like the dependencies that Vite bundles, they pass by its
 * plugins.
 */
export class PackageFiles {
  readonly #manifests = new Map<string, Manifest>()
  readonly #commonJs = new Map<string, boolean>()
  readonly #disk: DiskCache | undefined
  readonly #excluded: string[]

  constructor(private readonly project: Project) {
    const { vite } = project
    const { cacheDir } = project.modules
    this.#disk = cacheDir ? new DiskCache(join(cacheDir, 'browser-packages')) : undefined
    this.#excluded = [
      ...(vite.config.optimizeDeps.exclude ?? []),
      ...(vite.environments.client.config.optimizeDeps.exclude ?? []),
    ].map(name => `/node_modules/${name}/`)
  }

  isCommonJs(id: string): boolean {
    if (!this.#commonJs.has(id)) this.#commonJs.set(id, this.#detectCommonJs(id))
    return this.#commonJs.get(id)!
  }

  /** For a source that may have been written since it was last asked about. */
  forget(id: string): void {
    this.#commonJs.delete(id)
  }

  isDeclaredEsm(file: string): boolean {
    return file.endsWith('.js') ? this.#manifestOf(dirname(file)).type === 'module' : file.endsWith('.mjs')
  }

  /** An ES module of a package, unless it needs Vite or `optimizeDeps.exclude` gives it to the plugins. */
  compile(id: string): CompiledModule | undefined {
    const isPackageScript = isAbsolute(id) && /\/node_modules\/[^?]*\.m?js$/.test(id)
    if (!isPackageScript || this.#excluded.some(folder => id.includes(folder))) return undefined
    const stamp = fileStamp(id)
    const key = `${version} ${COMPILER_VERSION} ${stamp}`
    const stored = stamp && this.#disk?.get(id, key)
    if (stored) return JSON.parse(stored.toString()) as CompiledModule
    try {
      const source = readFileSync(id, 'utf8')
      const compiled = NEEDS_VITE.test(source) ? undefined : compileModule(source, id, 'source')
      if (compiled && stamp) this.#disk?.set(id, key, JSON.stringify(compiled))
      return compiled
    } catch {
      // A plugin may be able to read it. If none is, Vite says what is wrong.
      return undefined
    }
  }

  /** The file that a package's import names in full, which takes no resolver. A `browser` field may replace files. */
  neighbour(specifier: string, importer: string): string | undefined {
    const isFullPath = /^\.\.?\/[^?#]*\.[cm]?js$/.test(specifier)
    if (!isFullPath || !importer.includes('/node_modules/')) return undefined
    if (typeof this.#manifestOf(dirname(importer)).browser === 'object') return undefined
    const path = join(dirname(importer), specifier)
    return statSync(path, { throwIfNoEntry: false })?.isFile() ? path : undefined
  }

  #detectCommonJs(id: string): boolean {
    if (!isAbsolute(id) || !/^[^?]*\.c?js$/.test(id) || this.isDeclaredEsm(id)) return false
    try {
      if (id.includes('/node_modules/')) return !isWrittenAsEsm(id)
      if (this.project.matchesTestGlob(id)) return false
      const looksCommonJs = id.endsWith('.cjs') || LOOKS_COMMONJS.test(readFileSync(id, 'utf8'))
      return looksCommonJs && !isWrittenAsEsm(id)
    } catch {
      // Only a plugin knows the file, or nobody does.
      return false
    }
  }

  /** The nearest manifest's type, and the nearest `browser` field within the package. */
  #manifestOf(folder: string): Manifest {
    if (basename(folder) === 'node_modules' || dirname(folder) === folder) return {}
    if (!this.#manifests.has(folder)) {
      const outer = this.#manifestOf(dirname(folder))
      const own = readManifest(join(folder, 'package.json'))
      this.#manifests.set(folder, own ? { type: own.type, browser: own.browser ?? outer.browser } : outer)
    }
    return this.#manifests.get(folder)!
  }
}

function readManifest(path: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, '')) as Manifest
  } catch {
    return undefined
  }
}
