import { createRequire, isBuiltin } from 'node:module'
import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'
import { Definition, unloadable } from '../evaluator/definition.js'
import { Evaluator } from '../evaluator/evaluator.js'
import { ImportTimer } from '../evaluator/import-timer.js'
import type { Loaded, ModuleDefinition, ModuleFunction, ModuleSource, Unloadable } from '../evaluator/module-source.js'
import { createViteClient } from '../evaluator/vite-client.js'
import type { Namespace } from '../model/basic-types.js'
import { isSourceId, OWN, type SourceModule, VITE_CLIENT } from '../model/module-code.js'
import { ownName } from '../model/names.js'
import { distDir } from '../system/package-paths.js'
import { locationOf } from '../system/platform.js'

/** Where the host's sources come from. */
export interface HostSources {
  resolve: (specifier: string, importer: string) => Promise<string>
  fetch: (id: string) => Promise<SourceModule>
  env: () => Record<string, unknown>
  interopDefault: boolean
  /** Gives what importers get of a module that Node has loaded. */
  adapt?: (id: string, exports: Namespace) => Namespace
}

const ownFile = (specifier: string): string => `${distDir}/${ownName(specifier)!.file}.js`

const HOST_FRAME = /(?<=^\s+at (?:async )?(?:.*\()?)((?:\/|\w:).*?)\?host:(\d+):(\d+)/gm

/** Evaluates sources in the host: configs, global setup, reporters. Packages are left to Node. */
export class HostEvaluator implements ModuleSource {
  readonly #evaluator: Evaluator
  readonly #definitions = new Map<string, Definition>()

  constructor(private readonly sources: HostSources) {
    this.#evaluator = new Evaluator(this, new ImportTimer(() => 0), { interopDefault: sources.interopDefault })
  }

  /** The files that it has evaluated. */
  get files(): string[] {
    return [...this.#definitions.values()].map(({ file }) => file)
  }

  async import(id: string): Promise<Namespace> {
    try {
      return await this.#evaluator.import(id)
    } catch (error) {
      throw this.withOriginalPositions(error)
    }
  }

  /** The host's `Error.prepareStackTrace` is not ours to set, so a stack is mapped once it is caught. */
  withOriginalPositions<T>(error: T): T {
    if (!(error instanceof Error) || typeof error.stack !== 'string' || mapped.has(error)) return error
    mapped.add(error)
    const stack = error.stack.replace(HOST_FRAME, (frame, id: string, line: string, column: string) => {
      const position = { line: Number(line), column: Number(column) - 1 }
      const original = this.#definitions.get(id)?.positions.original(position)
      return original ? `${original.file}:${original.line}:${original.column + 1}` : frame
    })
    Reflect.set(error, 'stack', stack)
    return error
  }

  forget(file: string): void {
    this.#evaluator.forgetAll(module => module.file === file)
  }

  resolve(specifier: string, importer: ModuleDefinition): Promise<string> {
    return this.sources.resolve(specifier, importer.id)
  }

  async fetch(id: string): Promise<ModuleDefinition | Loaded | Unloadable> {
    if (id === VITE_CLIENT) return { exports: createViteClient() }
    if (id.startsWith(OWN)) return { exports: await import(pathToFileURL(ownFile(id.slice(OWN.length))).href) }
    if (id.endsWith('.json') && !isSourceId(id))
      return {
        exports: { default: createRequire(id)(`./${id.slice(id.lastIndexOf('/') + 1)}`) },
        external: { file: id },
      }
    if (!isSourceId(id)) {
      const exports: Namespace = await import(id)
      return { exports: this.sources.adapt?.(id, exports) ?? exports, external: { file: id } }
    }
    const module = await this.sources.fetch(id)
    if ('error' in module) return unloadable(module.error)
    // The suffix tells frames that still have to be mapped from those that were written out with original positions.
    const run = runInThisContext(module.compiled.code, { filename: `${id.replace('\0', '')}?host` }) as ModuleFunction
    const definition = new Definition({ ...module, rules: 'source', run, target: index => module.targets[index] })
    this.#definitions.set(id, definition)
    return definition
  }

  importMeta({ file }: ModuleDefinition): object {
    const url = pathToFileURL(file.replace('\0', '')).href
    const resolve = (specifier: string): string =>
      createRequire(import.meta.url)('import-meta-resolve').resolve(specifier, url)
    return { url, ...locationOf(file), resolve, env: this.sources.env(), main: false }
  }

  readonly locationOf: typeof locationOf = locationOf

  createRequire(file: string): unknown {
    const require = createRequire(pathToFileURL(file.replace('\0', '')))
    const { adapt } = this.sources
    const load = (request: string): unknown => {
      if (ownName(request)) return require(ownFile(request))
      const exports = require(request)
      // A required module is left as it is, but it is heard of.
      if (adapt && !isBuiltin(request)) adapt(pathToFileURL(require.resolve(request)).href, {})
      return exports
    }
    return Object.assign(load, require)
  }
}

const mapped = new WeakSet<Error>()
