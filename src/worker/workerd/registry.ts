import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'
import { dirname } from 'pathe'
import { Definition, unloadable } from '../../evaluator/definition.js'
import { Evaluator } from '../../evaluator/evaluator.js'
import { ImportTimer } from '../../evaluator/import-timer.js'
import { createModuleLoader } from '../../evaluator/module-loader.js'
import type {
  Eventually,
  Loaded,
  ModuleDefinition,
  ModuleFunction,
  ModuleSource,
  Unloadable,
} from '../../evaluator/module-source.js'
import { namespaceOf } from '../../evaluator/namespace.js'
import { Positions } from '../../evaluator/positions.js'
import { createViteClient } from '../../evaluator/vite-client.js'
import { entries } from '../../harness/resident.js'
import type { Namespace } from '../../model/basic-types.js'
import { TuttiError } from '../../model/error.js'
import { isSourceId, OWN, type SourceModule, UNRESOLVED, VITE_CLIENT } from '../../model/module-code.js'
import type { MockTarget, ModuleLoader } from '../../model/module-loader.js'
import { ownName } from '../../model/names.js'
import { now, sleep } from '../../model/real-time.js'
import { remember } from '../../model/remember.js'
import type { SerializedConfig } from '../../model/serialized-config.js'
import type { HostCalls, ModuleDelivery } from '../../model/worker-protocol.js'
import { mapComment } from '../modules/map-comment.js'
import { createMetaEnv } from '../modules/meta-env.js'
import type { Externalized, ModuleRunner } from './pool-contract.js'
import { VitestSnapshotEnvironment } from './snapshots.js'

export const VITE_ENVIRONMENT = 'ssr'

type Fetched = ModuleDefinition | Loaded | Unloadable

/** Vite finds no file for a module of the runtime, but the pool knows it. */
function withBuiltIns(id: string): string {
  return /^unresolved:(?:cloudflare|workerd):/.test(id) ? id.slice(UNRESOLVED.length) : id
}

function ownModule(specifier: string): Namespace {
  const { harness, file } = ownName(specifier)!
  if (harness) return namespaceOf(Object.entries(entries[harness]))
  if (file === 'runtime' || file === 'snapshot') return { VitestSnapshotEnvironment }
  throw new TuttiError('TUTTI_NODE_ONLY', `"${specifier}" runs in Node, and cannot be imported in workerd.`)
}

async function importNatively(specifier: string): Promise<Loaded> {
  const exports = (await import(specifier)) as Namespace
  // A copy, since the properties of a real namespace cannot be spied on.
  return { exports: namespaceOf(Object.entries(exports)), external: { file: specifier } }
}

/** The modules of the test files in one workerd. */
export class Registry implements ModuleSource {
  readonly timer: ImportTimer = new ImportTimer(now)
  readonly metaEnv: Record<string, unknown> = createMetaEnv()
  readonly loader: ModuleLoader
  /** By the name that stack frames and V8's counts show. */
  readonly definitions: Map<string, Definition> = new Map()
  /** The file whose `import.meta.vitest` is set. */
  testFile: string | undefined
  /** The host sends each module once. */
  readonly #delivered = new Map<string, SourceModule>()
  readonly #known = new Map<string, Fetched>()
  readonly #underWay = new Map<string, Promise<Fetched>>()
  readonly #resolved = new Map<string, string>()

  constructor(
    private readonly config: SerializedConfig,
    private readonly runner: ModuleRunner,
  ) {
    const evaluator = new Evaluator(this, this.timer, { interopDefault: config.deps.interopDefault !== false })
    this.loader = createModuleLoader(evaluator, {
      resolve: name => this.#resolve(name, undefined),
      locate: async (specifier, importer) => {
        const target = await this.#ask<MockTarget>('locate', specifier, importer)
        return { ...target, id: withBuiltIns(target.id) }
      },
      willImport() {},
      nextTurn: () => sleep(0),
    })
  }

  accept({ sources }: ModuleDelivery): void {
    for (const { id, module } of sources) if (module) this.#delivered.set(id, module)
  }

  /** A path may lead through a link, and must give the module that the tests have. */
  async import(specifier: string): Promise<Namespace> {
    if (!this.#resolved.has(specifier)) this.#resolved.set(specifier, await this.#resolve(specifier, undefined))
    return this.loader.import(this.#resolved.get(specifier)!)
  }

  resolve(specifier: string, importer: ModuleDefinition): Eventually<string> {
    const index = importer.compiled.imports.findIndex(entry => entry.specifier === specifier)
    return index < 0 ? this.#resolve(specifier, importer.id) : importer.target(index)
  }

  fetch(id: string): Eventually<Fetched> {
    if (id === VITE_CLIENT) return { exports: createViteClient() }
    if (id.startsWith(OWN)) return remember(this.#known, id, () => ({ exports: ownModule(id.slice(OWN.length)) }))
    return this.#known.get(id) ?? remember(this.#underWay, id, () => this.#load(id))
  }

  importMeta({ id, file }: ModuleDefinition): object {
    const url = urlOf(file)
    const resolve = (specifier: string): string => new URL(specifier, url).href
    const meta = { url, dirname: dirname(file), filename: file, resolve, env: this.metaEnv, main: false }
    return Object.defineProperty(meta, 'vitest', {
      get: () => (file === this.testFile || id === this.testFile ? entries.index : undefined),
      configurable: true,
    })
  }

  createRequire(file: string): unknown {
    return this.runner.evaluator.createRequire(urlOf(file))
  }

  #ask<T>(name: keyof HostCalls, ...args: unknown[]): Promise<T> {
    return this.runner.transport.invoke(name, [VITE_ENVIRONMENT, ...args]) as Promise<T>
  }

  async #resolve(specifier: string, importer: string | undefined): Promise<string> {
    return withBuiltIns(await this.#ask<string>('resolve', specifier, importer))
  }

  async #load(id: string): Promise<Fetched> {
    try {
      const fetched = await (isSourceId(id) ? this.#loadSource(id) : importNatively(id))
      this.#known.set(id, fetched)
      return fetched
    } finally {
      this.#underWay.delete(id)
    }
  }

  /** Asks even for a module that it holds, since only the pool knows which files its rules apply to. */
  async #loadSource(id: string): Promise<Fetched> {
    const answer = await this.#ask<ModuleDelivery | Externalized>('fetch', id)
    if ('externalize' in answer) return importNatively(answer.externalize)
    this.accept(answer)
    const module = this.#delivered.get(id)!
    return 'error' in module ? unloadable(module.error) : this.#define(module)
  }

  #define({ id, file, compiled, targets, map, written }: Extract<SourceModule, { file: string }>): Definition {
    const filename = id.replace('\0', '')
    const debuggerMap = this.config.inspector.enabled ? mapComment(new Positions(file, compiled, map)) : ''
    const run = runInThisContext(compiled.code + debuggerMap, { filename }) as ModuleFunction
    const target = (index: number): string => withBuiltIns(targets[index])
    const definition = new Definition({ id, file, rules: 'source', compiled, map, written, run, target })
    this.definitions.set(filename, definition)
    return definition
  }
}

function urlOf(file: string): string {
  const path = file.replace('\0', '')
  // workerd has POSIX paths on every system.
  return pathToFileURL(path.startsWith('/') ? path : `/${path}`).href
}
