import { dirname } from 'pathe'
import { Definition, unloadable } from '../evaluator/definition.js'
import { Evaluator } from '../evaluator/evaluator.js'
import { ImportTimer } from '../evaluator/import-timer.js'
import {
  andThen,
  type Eventually,
  type Loaded,
  type ModuleDefinition,
  type ModuleFunction,
  type ModuleSource,
  RealPromise,
  type Unloadable,
} from '../evaluator/module-source.js'
import { MAP_KEY, Positions } from '../evaluator/positions.js'
import { createHotContext, createViteClient } from '../evaluator/vite-client.js'
import type { Namespace } from '../model/basic-types.js'
import { isSourceId, OWN, type SourceModule, VITE_CLIENT } from '../model/module-code.js'
import { type PageModule, WHOLE_EXPORTS } from '../model/page-protocol.js'
import { now } from '../model/real-time.js'
import { CommonJsModules, missingBuiltin } from './commonjs.js'
import { countCommands, currentPage, host } from './current-page.js'
import { evaluateScript, urlOf } from './scripts.js'

type Fetched = ModuleDefinition | Loaded | Unloadable

function inlineMap({ file, compiled, map }: Extract<SourceModule, { file: string }>): string {
  const { mappings, sources, ...rest } = new Positions(file, compiled, map).toDebuggerMap()
  // The script has one line before the module's code.
  const json = JSON.stringify({
    ...rest,
    sources: sources.map(source => `${urlOf(source)}?source`),
    mappings: `;${mappings}`,
  })
  return `\n//# ${MAP_KEY}=data:application/json;charset=utf-8,${encodeURIComponent(json)}`
}

function isOwnSource(id: string): boolean {
  return isSourceId(id) && !id.includes('/node_modules/')
}

/** The modules of one frame. Each is evaluated here, from text that the outer page holds. */
export class PageRegistry implements ModuleSource {
  readonly timer: ImportTimer = new ImportTimer(now)
  readonly evaluator: Evaluator = new Evaluator(this, this.timer, { interopDefault: false })
  /** By the URL that stack frames show. */
  readonly definitions: Map<string, Definition> = new Map()
  /** The file whose `import.meta.vitest` is set. */
  testFile: string | undefined
  /** How many requests for modules the host has yet to answer. */
  fetching = 0
  readonly #commonJs = new CommonJsModules(id => this.#require(id))
  readonly #defined = new WeakMap<PageModule, Definition>()
  /** The last file that has imported something. Its first modules came with it, and no code can have outdated them. */
  #startedFile: string | undefined
  /** How many commands had ended when the latest import began. */
  #commandsSeen = 0
  #isRequiring = false

  constructor(
    private readonly ownModule: (specifier: string) => Namespace,
    readonly metaEnv: Record<string, unknown>,
  ) {}

  resolve(specifier: string, importer: ModuleDefinition): Eventually<string> {
    const index = importer.compiled.imports.findIndex(entry => entry.specifier === specifier)
    const target = index < 0 ? host.resolve(specifier, importer.id) : importer.target(index)
    return andThen(target, id => andThen(this.willImport(id), () => id))
  }

  resolveAgain(specifier: string, importer: ModuleDefinition): Promise<string> {
    return host.resolve(specifier, importer.id)
  }

  /** A page cannot see the disk, so the host compares a source and its static imports with it. */
  willImport(id: string): Promise<void> | undefined {
    const isFirst = this.#startedFile !== this.testFile
    this.#startedFile = this.testFile
    if (!isFirst && (!isOwnSource(id) || this.evaluator.has(id))) return undefined
    this.#commandsSeen = countCommands()
    return isFirst ? undefined : this.#askHost(id)
  }

  fetch(id: string): Eventually<Fetched> {
    if (id.startsWith(WHOLE_EXPORTS))
      return andThen(this.#delivered(id.slice(WHOLE_EXPORTS.length)), module => this.#define(module, true))
    if (isSourceId(id)) return andThen(this.#delivered(id), module => this.#define(module, false))
    if (id === VITE_CLIENT) return { exports: createViteClient() }
    if (id.startsWith(OWN)) return { exports: this.ownModule(id.slice(OWN.length)) }
    if (id.startsWith('node:')) return { exports: missingBuiltin(id) }
    return import(id).then((exports: Namespace) => ({ exports }))
  }

  peek(id: string): ModuleDefinition | undefined {
    const module = currentPage().link.modules.get(id)
    return module && 'compiled' in module ? this.#defineSource(module) : undefined
  }

  importMeta({ id, file }: ModuleDefinition): object {
    const url = urlOf(id)
    const meta = {
      url,
      env: this.metaEnv,
      hot: createHotContext(),
      dirname: dirname(file),
      filename: file,
      resolve: (specifier: string): string => new URL(specifier, url).href,
    }
    return Object.defineProperty(meta, 'vitest', {
      get: () => (file === this.testFile || id === this.testFile ? this.ownModule('vitest') : undefined),
      configurable: true,
    })
  }

  /** An ES module in a browser has no `require`. */
  createRequire(): undefined {}

  #delivered(id: string): Eventually<PageModule> {
    const { link } = currentPage()
    // A module that waits at its top level may have had its later siblings rewritten.
    const isInDoubt = this.#commandsSeen !== countCommands() && !this.#isRequiring && isOwnSource(id)
    if (link.modules.has(id) && !isInDoubt) return link.modules.get(id)!
    return this.#askHost(id).then(() => link.modules.get(id)!)
  }

  #askHost(id: string): Promise<void> {
    this.fetching++
    return RealPromise.resolve(currentPage().link.fetch(id)).finally(() => this.fetching--)
  }

  #require(id: string): Eventually<Loaded> {
    const outer = this.#isRequiring
    this.#isRequiring = true
    try {
      return this.evaluator.load(id)
    } finally {
      this.#isRequiring = outer
    }
  }

  #define(module: PageModule, wholeAsDefault: boolean): Fetched {
    if ('commonJs' in module) return { exports: this.#commonJs.namespace(module, wholeAsDefault) }
    if ('compiled' in module) return this.#defineSource(module)
    // A test may write or mend the file, and try again.
    currentPage().link.modules.delete(module.id)
    return unloadable(module.error)
  }

  #defineSource(module: Extract<SourceModule, { file: string }>): Definition {
    const { id, file, compiled, targets, map, written } = module
    const url = urlOf(id)
    if (this.#defined.has(module)) return this.#defined.get(module)!
    const rules = id.includes('/node_modules/') ? 'package' : 'source'
    const { browser, inspector } = currentPage().setup.config
    const mayBeDebugged =
      (rules === 'source' || browser.dependencySourcemaps) && (!browser.headless || inspector.enabled)
    const run = evaluateScript<ModuleFunction>(compiled.code + (mayBeDebugged ? inlineMap(module) : ''), url)
    const definition = new Definition({ id, file, rules, compiled, map, written, run, target: index => targets[index] })
    this.definitions.set(url, definition)
    this.#defined.set(module, definition)
    return definition
  }
}
