import { realpathSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { COMPILER_VERSION, compileModule } from '../../evaluator/compile/compile-module.js'
import { Definition } from '../../evaluator/definition.js'
import type { ModuleFunction } from '../../evaluator/module-source.js'
import { type CompiledModule, OWN, UNRESOLVED } from '../../model/module-code.js'
import { ownName } from '../../model/names.js'
import { remember } from '../../model/remember.js'
import { version as tuttiVersion } from '../../model/version.js'
import { fileStamp, MISSING } from '../../system/file-stamp.js'
import { resolveAsNew } from '../changed-packages.js'
import type { CommonJs } from './commonjs.js'
import { loading, quietly } from './load-observer.js'
import type { NodeLookups } from './node-lookups.js'
import type { FileVersion, PackageFiles } from './package-files.js'
import type { Scripts } from './scripts.js'

const { parse, stringify } = JSON
const { apply } = Reflect
const { Buffer } = globalThis
const realpath = realpathSync.native

const { resolve: nodeResolve } = import.meta

const IS_BARE = /^[@\w][^:]*$/

/** Node's own resolver. Its second parameter needs --experimental-import-meta-resolve. */
export function resolveAsNode(specifier: string, parent: string): string {
  noteRequest(specifier, parent)
  return quietly(() => resolveAsNew(['import', specifier, parent], () => nodeResolve(specifier, parent)))
}

function noteRequest(specifier: string, parent: string): void {
  if (loading.observer && parent.startsWith('file:'))
    loading.observer.request(specifier, dirname(fileURLToPath(parent)))
}

function onFirstCall(compile: () => ModuleFunction): ModuleFunction {
  let run: ModuleFunction | undefined
  return function (this: unknown, ...args) {
    return apply((run ??= compile()), this, args)
  }
}

/** The ES modules of packages, resolved by Node's rules and compiled once for the worker. */
export class PackageModules {
  /** By the name that stack frames show. */
  readonly definitions: Map<string, Definition> = new Map()
  readonly #versions = new WeakMap<Definition, FileVersion>()
  readonly #paths = new Map<string, string>()
  /** Installed files that their package declares to be ES modules. The worker retires if that manifest changes. */
  readonly #declared = new Set<string>()
  readonly #searchStarts = new Map<string, string>()
  #resolved = new Map<string, string>()

  constructor(
    private readonly files: PackageFiles,
    private readonly lookups: NodeLookups,
    private readonly scripts: Scripts,
    private readonly commonJs: CommonJs,
  ) {}

  forgetResolutions(): void {
    this.#resolved = new Map()
    this.#searchStarts.clear()
  }

  pathOf(url: string): string {
    return remember(this.#paths, url, () => fileURLToPath(url))
  }

  /** The id of what a module at `parent`, a URL, imports. With `fresh`, no earlier answer is used. */
  resolve(specifier: string, parent: string, fresh = false): string {
    if (isBuiltin(specifier)) return specifier.startsWith('node:') ? specifier : `node:${specifier}`
    if (ownName(specifier)) return OWN + specifier
    if (fresh || !parent.includes('/node_modules/')) return this.#askNode(specifier, parent)
    noteRequest(specifier, parent)
    const folder = parent.slice(0, parent.lastIndexOf('/'))
    const key = `${IS_BARE.test(specifier) ? this.#searchStart(folder) : folder}\0${specifier}`
    const id = this.#resolved.get(key) ?? this.#resolvePlainPath(specifier, parent) ?? this.#askNode(specifier, parent)
    if (!id.startsWith(UNRESOLVED)) this.#resolved.set(key, id)
    return id
  }

  /** The URL of an optional package, from the first of `parents` that may import it. */
  locateOptional(name: string, parents: string[]): string | undefined {
    for (const parent of parents) {
      try {
        const id = this.resolve(name, parent)
        if (!id.startsWith(UNRESOLVED)) return id
      } catch (error) {
        // Yarn's Plug'n'Play refuses in its own words what a package has not declared.
        if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error
      }
    }
    return undefined
  }

  /** Whether the file is an ES module by its extension, its package or, failing both, its syntax. */
  esmBy(path: string): 'declaration' | 'syntax' | undefined {
    if (this.#declared.has(path)) return 'declaration'
    if (/\.(?:json|node)$/.test(path)) return undefined
    const format = this.commonJs.formatOf(path)
    if (format === 'module' && path.includes('node_modules')) this.#declared.add(path)
    if (format) return format === 'module' ? 'declaration' : undefined
    return this.commonJs.looksLikeEsm(this.files.current(path)) ? 'syntax' : undefined
  }

  define(url: string): Definition {
    const version = this.files.current(this.pathOf(url))
    this.lookups.noteLoaded(version.path)
    const known = this.definitions.get(url)
    if (known && this.#versions.get(known) === version) return known
    const definition = this.#create(url, version.path, this.#compile(version), version.stamp)
    this.#versions.set(definition, version)
    return definition
  }

  /** A module that is written out in a `data:` URL. */
  defineData(url: string): Definition {
    const [, base64, content] = /^data:[^,]*?(;base64)?,([^]*)$/.exec(url)!
    const text = base64 ? Buffer.from(content, 'base64').toString() : decodeURIComponent(content)
    const source = url.startsWith('data:application/json') ? `export default JSON.parse(${stringify(text)})` : text
    return this.#create(url, url, compileModule(source, url, 'package'), undefined)
  }

  #create(id: string, file: string, compiled: CompiledModule, stamp: string | undefined): Definition {
    const codeStamp = stamp && `${tuttiVersion} ${COMPILER_VERSION} ${stamp}`
    const compile = (): ModuleFunction => this.scripts.evaluate(compiled.code, { filename: id, stamp: codeStamp })
    // Most modules behind a barrel are linked, and never run.
    const run = compiled.looksInert && this.files.claimsNoEffects(dirname(file)) ? onFirstCall(compile) : compile()
    const target = this.#targetsOf(id, compiled)
    const definition = new Definition({ id, file, rules: 'package', compiled, run, target })
    this.definitions.set(id, definition)
    return definition
  }

  #targetsOf(id: string, { imports }: CompiledModule): (index: number) => string {
    const resolve = (index: number): string => this.resolve(imports[index].specifier, id)
    if (!id.includes('/node_modules/')) return resolve
    let targets: string[] = []
    let validFor = this.#resolved
    let folder: string | undefined
    return index => {
      loading.observer?.request(imports[index].specifier, (folder ??= dirname(this.pathOf(id))))
      if (validFor !== this.#resolved) targets = []
      validFor = this.#resolved
      if (!targets[index] || targets[index].startsWith(UNRESOLVED)) targets[index] = resolve(index)
      return targets[index]
    }
  }

  #compile(version: FileVersion): CompiledModule {
    const cache = version.stamp ? this.scripts.cache : undefined
    const [name, key] = [`esm ${version.path}`, `${tuttiVersion} ${COMPILER_VERSION} ${version.stamp}`]
    const stored = cache?.get(name, key)
    if (stored) return parse(stored.toString()) as CompiledModule
    const compiled = compileModule(version.javaScript, version.path, 'package')
    if (cache) this.scripts.saveLater(() => cache.set(name, key, stringify(compiled)))
    return compiled
  }

  /** The URL of the nearest folder that has a say in what a package's name means. All below it get the same answers. */
  #searchStart(folder: string): string {
    return remember(this.#searchStarts, folder, () => {
      if (!folder.startsWith('file:') || !folder.includes('/node_modules/')) return folder
      const has = (name: string): boolean => fileStamp(join(fileURLToPath(folder), name)) !== MISSING
      return has('package.json') || has('node_modules')
        ? folder
        : this.#searchStart(folder.slice(0, folder.lastIndexOf('/')))
    })
  }

  #askNode(specifier: string, parent: string): string {
    if (!parent.startsWith('file:')) return resolveExisting(specifier, parent)
    const request = specifier.startsWith('file:') ? this.pathOf(specifier) : specifier
    const end = this.lookups.begin(request, dirname(this.pathOf(parent)))
    const id = resolveExisting(specifier, parent)
    end(id.startsWith('file:') ? this.pathOf(id) : undefined)
    return id
  }

  // Most imports inside a package name a neighbouring file, and Node's resolver takes ten times as long over those.
  #resolvePlainPath(specifier: string, parent: string): string | undefined {
    if (!/^\.\.?\/[\w./@-]+\.[cm]?js$/.test(specifier) || !parent.startsWith('file:')) return undefined
    try {
      const path = realpath(resolve(dirname(this.pathOf(parent)), specifier))
      const url = pathToFileURL(path).href
      this.#paths.set(url, path)
      return url
    } catch {
      return undefined
    }
  }
}

function resolveExisting(specifier: string, parent: string): string {
  try {
    const url = resolveAsNode(specifier, parent)
    // Unlike `import`, `import.meta.resolve` accepts a file that is not there.
    if (url.startsWith('file:')) realpath(fileURLToPath(url))
    return url
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (code === 'ERR_MODULE_NOT_FOUND' || code === 'ENOENT' || code === 'ENOTDIR') return UNRESOLVED + specifier
    throw error
  }
}
