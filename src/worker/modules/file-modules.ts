import { createRequire } from 'node:module'
import { dirname, extname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { normalize } from 'pathe'
import type { Definition } from '../../evaluator/definition.js'
import { Evaluator } from '../../evaluator/evaluator.js'
import { ImportTimer } from '../../evaluator/import-timer.js'
import {
  type Eventually,
  type Loaded,
  type ModuleDefinition,
  type ModuleSource,
  isPending,
  type Unloadable,
} from '../../evaluator/module-source.js'
import { defineValue, namespaceOf } from '../../evaluator/namespace.js'
import { strictNamespace } from '../../evaluator/packages/strict-namespace.js'
import { createHotContext, createViteClient } from '../../evaluator/vite-client.js'
import type { Namespace } from '../../model/basic-types.js'
import { type ImportEntry, isSourceId, OWN, UNRESOLVED, VITE_CLIENT } from '../../model/module-code.js'
import { ownName } from '../../model/names.js'
import { remember } from '../../model/remember.js'
import { findPackage } from '../../system/find-package.js'
import { distDir } from '../../system/package-paths.js'
import { locationOf } from '../../system/platform.js'
import { now } from '../clock.js'
import type { ResidentHarness } from '../resident-harness.js'
import { refuseAttributes } from './import-attributes.js'
import { loading } from './load-observer.js'
import { createMetaEnv } from './meta-env.js'
import { hasStrippedTypes } from './package-files.js'
import { resolveAsNode } from './package-modules.js'
import { hasPreloads } from './preloads.js'
import { allowRequiredAssets } from './required-assets.js'
import { asRequired } from './required-esm.js'
import type { SourceModules } from './source-modules.js'
import type { WorkerModules } from './worker-modules.js'

// These share their code with the worker, and hold no state.
const RESIDENT_ENTRIES = new Set(['runtime', 'environments', 'snapshot'])

function refuseGlob(): never {
  throw new Error('Vite replaces "import.meta.glob" before a module runs, so it has to be called by that very name.')
}

/** The registry of one test file: every module that it loads is evaluated for it alone. */
export class FileModules implements ModuleSource {
  readonly timer: ImportTimer
  readonly evaluator: Evaluator
  readonly metaEnv: Record<string, unknown> = createMetaEnv()
  readonly locationOf: typeof locationOf = locationOf
  /** The file whose `import.meta.vitest` is set. */
  testFile: string | undefined
  sources: SourceModules
  readonly #foreign = new Map<string, Loaded>()
  /** The names of the CommonJS files that ES packages have been linked to. */
  readonly #commonJsNames = new Map<string, string[]>()
  #requiring = false
  #endRequiredAssets: (() => void) | undefined

  constructor(
    private readonly worker: WorkerModules,
    private readonly harness: ResidentHarness,
    onProgress: (time: number) => number,
  ) {
    this.timer = new ImportTimer(() => onProgress(now()))
    this.evaluator = new Evaluator(this, this.timer, {
      interopDefault: worker.setup.config.deps.interopDefault !== false,
    })
    this.sources = worker.sources('ssr')
    this.#foreign.set(harness.chai.url, { exports: harness.chai.exports })
    worker.current = this
    worker.lookups.enter()
    worker.commonJs.enter({
      own: request => ownName(request)?.harness && this.harness.entries[ownName(request)!.harness!],
      requireEsm: (path, natively) => this.#requireEsm(path, natively),
      measure: (path, load) => this.timer.measure(path, load),
    })
  }

  /** Takes sources from that environment of Vite from now on. */
  useViteEnvironment(name: string): void {
    this.sources = this.worker.sources(name)
    this.metaEnv.SSR = name !== 'client'
    if (name === 'client') this.#endRequiredAssets ??= allowRequiredAssets()
  }

  leave(): void {
    this.#endRequiredAssets?.()
    this.worker.current = undefined
    this.worker.commonJs.leave()
  }

  definitionOf(filename: string): Definition | undefined {
    return this.sources.definitions.get(filename)
  }

  resolve(specifier: string, importer: ModuleDefinition): Eventually<string> {
    if (importer.rules === 'package')
      return this.worker.packages.resolve(specifier, importer.id, this.worker.realm.hasLoaderHooks)
    this.sources.startImport()
    const index = importer.compiled.imports.findIndex(entry => entry.specifier === specifier)
    return index < 0
      ? this.worker.host.resolve(this.sources.environment, specifier, importer.id)
      : importer.target(index)
  }

  resolveAgain(specifier: string, importer: ModuleDefinition): Promise<string> {
    return this.worker.host.resolve(this.sources.environment, specifier, importer.id)
  }

  fetch(id: string): Eventually<ModuleDefinition | Loaded | Unloadable> {
    if (isSourceId(id)) return this.sources.fetch(id)
    const found = this.#foreign.get(id) ?? this.#fetchForeign(id)
    if (!isPending(found) && 'exports' in found) this.#foreign.set(id, found)
    return found
  }

  peek(id: string): ReturnType<NonNullable<ModuleSource['peek']>> {
    if (id.startsWith('node:')) return this.fetch(id) as Loaded
    if (this.#foreign.has(id) || !id.startsWith('file:')) return this.#foreign.get(id)
    const path = this.worker.packages.pathOf(id)
    const loader = this.#loaderOf(path)
    if (loader === 'commonjs') return this.#isVmPool ? undefined : { names: this.#namesOf(path) }
    return loader === 'evaluator' ? this.#definePackage(id) : undefined
  }

  refuseImport(id: string, written: Pick<ImportEntry, 'attributes' | 'asserts'>): Error | undefined {
    if (!written.attributes && !written.asserts && !id.includes('json')) return undefined
    // Hooks may add or drop attributes, and Vitest's vm pools ask for none.
    const isLenient = hasPreloads || this.worker.realm.hasLoaderHooks || this.#isVmPool
    return isLenient ? undefined : refuseAttributes(id, written)
  }

  claimsNoEffects(file: string): boolean {
    return this.worker.setup.config.isolate !== 'fresh' && this.worker.files.claimsNoEffects(dirname(file))
  }

  findPackage(specifier: string, importer: string): string | undefined {
    return findPackage(specifier, dirname(importer))
  }

  importMeta({ id, file, rules }: ModuleDefinition): object {
    const url = rules === 'package' ? id : pathToFileURL(file.replace('\0', '')).href
    const common = {
      ...locationOf(file),
      resolve: (specifier: string, parent: string | URL = url): string => resolveAsNode(specifier, String(parent)),
      url,
    }
    if (rules === 'package') return Object.assign(Object.create(null), common)
    const hot = this.sources.environment === 'client' && { hot: createHotContext() }
    const meta = { ...common, env: this.metaEnv, main: false, glob: refuseGlob, ...hot }
    return Object.defineProperty(meta, 'vitest', {
      get: () => (file === this.testFile || id === this.testFile ? this.harness.entries.index : undefined),
      configurable: true,
    })
  }

  createRequire(file: string): unknown {
    return createRequire(pathToFileURL(file.replace('\0', '')))
  }

  /** For an `import()` that no compiler of ours has rewritten. */
  async importAsPackage(specifier: string, parent: string, attributes?: Record<string, string>): Promise<Namespace> {
    await undefined
    const id = this.worker.packages.resolve(specifier, parent, this.worker.realm.hasLoaderHooks)
    const refusal = attributes && !id.startsWith(UNRESOLVED) && this.refuseImport(id, { attributes })
    if (refusal) throw refusal
    const { exports } = await this.evaluator.load(id)
    return strictNamespace(exports)
  }

  /** Brings the named exports of `node:` modules up to date, for `syncBuiltinESMExports`. */
  syncBuiltins(): void {
    for (const [id, { exports }] of this.#foreign) {
      if (!id.startsWith('node:')) continue
      for (const name of Object.keys(exports))
        if (name !== 'default') defineValue(exports, name, (exports.default as Namespace)[name])
    }
  }

  #fetchForeign(id: string): Eventually<ModuleDefinition | Loaded | Unloadable> {
    if (id.startsWith('file:')) return this.#fetchFile(id)
    if (id === VITE_CLIENT) return { exports: createViteClient() }
    if (id.startsWith(OWN)) return this.#fetchOwn(id.slice(OWN.length))
    if (/^data:(?:text\/javascript|application\/json)/.test(id)) return this.worker.packages.defineData(id)
    if (!id.startsWith('node:')) return this.#importNatively(id)
    const builtin = this.worker.commonJs.load(id) as Namespace
    const names = [...Object.keys(builtin), 'default'].sort()
    return {
      exports: namespaceOf(names.map(name => [name, name === 'default' ? builtin : builtin[name]])),
      external: { file: id },
    }
  }

  /** Who loads a file that Node's rules led to. */
  #loaderOf(path: string): 'node' | 'vite' | 'commonjs' | 'evaluator' {
    const { packages, realm, setup } = this.worker
    if (realm.hasLoaderHooks && !this.#requiring) return 'node'
    if (setup.transformedInPackages.some(pattern => pattern.test(path))) return 'vite'
    const isKnown = this.#requiring || hasStrippedTypes(path) || /^(?:\.[cm]?js|\.json|\.node)?$/.test(extname(path))
    if (!isKnown) return 'node'
    const esm = packages.esmBy(path)
    // Sources get such a file from Vite, and a test file must see one copy of it.
    if (esm === 'syntax' && !this.#requiring && path.includes('node_modules')) return 'vite'
    return esm ? 'evaluator' : 'commonjs'
  }

  #fetchFile(url: string): Eventually<ModuleDefinition | Loaded | Unloadable> {
    const { packages, commonJs, commonJsExports } = this.worker
    const path = packages.pathOf(url)
    this.worker.lookups.noteLoaded(path)
    switch (this.#loaderOf(path)) {
      case 'node':
        return this.#importNatively(url)
      case 'vite':
        return this.evaluator.load(normalize(path))
      case 'evaluator':
        return this.#definePackage(url)
      case 'commonjs': {
        const exports = commonJs.load(path)
        // Vitest's vm pools give the names that a module has once it has run.
        const own = this.#isVmPool && Object(exports) === exports ? Object.keys(exports as object) : []
        const names = own.length > 0 ? [...new Set([...own, ...this.#namesOf(path)])].sort() : this.#namesOf(path)
        return { exports: commonJsExports.namespace(names, exports), external: { file: path } }
      }
    }
  }

  get #isVmPool(): boolean {
    return this.worker.setup.config.pool.startsWith('vm')
  }

  #namesOf(path: string): string[] {
    return remember(this.#commonJsNames, path, () => this.worker.commonJsExports.namesOf(path))
  }

  #definePackage(url: string): ModuleDefinition | Unloadable {
    try {
      return this.worker.packages.define(url)
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error
      return { unloadable: error }
    }
  }

  #fetchOwn(specifier: string): Eventually<Loaded> {
    const { harness, file } = ownName(specifier)!
    if (harness) return { exports: this.harness.entries[harness] }
    const url = pathToFileURL(`${distDir}/${file}.js`).href
    if (!RESIDENT_ENTRIES.has(file)) this.worker.realm.doubt(`it imported ${specifier}`)
    if (!RESIDENT_ENTRIES.has(file) && file !== 'config') loading.observer?.opaque(`it imported ${specifier}`)
    return import(url).then((exports: Namespace) => {
      if (RESIDENT_ENTRIES.has(file)) this.worker.realm.use(exports)
      return { exports }
    })
  }

  async #importNatively(url: string): Promise<Loaded> {
    loading.observer?.opaque(`Node itself loaded ${url} for it`)
    const exports = (await import(url)) as Namespace
    this.worker.realm.doubt('Node itself loaded a module for it')
    return { exports, external: { file: url } }
  }

  #requireEsm(path: string, natively: () => unknown): unknown {
    const url = pathToFileURL(path).href
    if (this.worker.realm.hasLoaderHooks && !this.evaluator.has(url)) return natively()
    const outer = this.#requiring
    this.#requiring = true
    try {
      return asRequired(this.evaluator.require(url), path)
    } finally {
      this.#requiring = outer
    }
  }
}
