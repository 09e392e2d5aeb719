import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { TuttiError } from '../model/error.js'
import type { PackageLoader } from './environments/load-package.js'
import { loading } from './modules/load-observer.js'
import type { WorkerModules } from './modules/worker-modules.js'
import { iteratorPrototypeOf } from './realm/hidden-intrinsics.js'

const ENVIRONMENT_OF: Record<string, string> = { '@edge-runtime/vm': 'edge-runtime' }

/** The CommonJS modules whose classes a window leads to. jsdom makes its generated ones anew for each window. */
const SHARED = /[\\/](?:lib[\\/]jsdom(?!.*[\\/]generated[\\/])|cssstyle|[\w-]*cssom|tough-cookie|happy-dom)[\\/]/

interface Library {
  exports: unknown
  /** What a test can reach of it through a window. */
  shared: object
  /** The classes on its windows, which no module may export. */
  ofWindows?: object
  /** Does for a file what loading it did for the first. */
  enter?: () => void
}

/** The ES modules with a class, beside and below an entry. It has loaded them, but exports only some of them. */
async function modulesWithClasses(entry: string): Promise<object[]> {
  const folder = dirname(entry)
  const paths = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter(name => name.endsWith('.js') && !name.includes('node_modules'))
    .map(name => join(folder, name))
    .filter(path => /^(?:export (?:default )?)?class /m.test(readFileSync(path, 'utf8')))
  const outcomes = await Promise.allSettled(paths.map(path => import(pathToFileURL(path).href) as Promise<object>))
  return outcomes.flatMap(outcome => (outcome.status === 'fulfilled' ? outcome.value : []))
}

function classesIn(modules: unknown[]): unknown[] {
  const values = modules.flatMap(exports => [exports, ...Object.values(exports ?? {})])
  return values.filter(value => typeof value === 'function')
}

/** With the prototypes of their iterators. */
function classesOn(window: object): unknown[] {
  return Object.entries(Object.getOwnPropertyDescriptors(window))
    .filter(([, { value }]) => typeof value === 'function')
    .flatMap(([name, { value }]) => [value, iteratorPrototypeOf(name, value)])
}

/**
 * The DOM libraries of a worker. They take too long to load for each file, so they stay, and their classes are audited.
 */
export class ResidentLibraries implements PackageLoader {
  readonly #byUrl = new Map<string, Library>()
  readonly #urls = new Map<string, string>()

  constructor(private readonly modules: WorkerModules) {
    modules.realm.isLasting = place => place.replace(/:\d+:\d+$/, '') in modules.commonJs.resident
  }

  async load(name: string): Promise<unknown> {
    const url = this.#locate(name)
    const load = this.#byUrl.has(url) ? undefined : (): Promise<void> => this.#loadOnce(name, url)
    if (loading.observer) await loading.observer.library(this.modules.packages.pathOf(url), load)
    else await load?.()
    const library = this.#byUrl.get(url)!
    library.enter?.()
    this.modules.realm.use(library.shared, name, 'members')
    return library.exports
  }

  /** The first window stands for all. Those of its classes that are its own are audited in vain. */
  noteWindow(name: string, window: object): void {
    const library = this.#byUrl.get(this.#locate(name))!
    library.ofWindows ??= classesOn(window)
    this.modules.realm.use(library.ofWindows, name, 'members')
  }

  commonJsExports(): unknown[] {
    return Object.values(this.modules.commonJs.resident).map(module => module?.exports)
  }

  async #loadOnce(name: string, url: string): Promise<void> {
    let library: Library | undefined
    const enter = await this.modules.realm.loadLasting(async () => void (library = await this.#evaluate(name, url)))
    this.#byUrl.set(url, { ...library!, enter })
  }

  #locate(name: string): string {
    const { root, name: project } = this.modules.setup.config
    const key = `${root}\0${name}`
    const parents = [pathToFileURL(join(root, 'index.js')).href, import.meta.url]
    loading.observer?.request(name, root)
    const url = this.#urls.get(key) ?? this.modules.packages.locateOptional(name, parents)
    if (!url) {
      const owner = project ? `Project "${project}"` : 'The project'
      const problem = `${owner} uses the environment "${ENVIRONMENT_OF[name] ?? name}", which is not installed.`
      throw new TuttiError('TUTTI_MISSING_DEPENDENCY', `${problem}\nRun: npm install --save-dev ${name}`)
    }
    this.#urls.set(key, url)
    return url
  }

  async #evaluate(name: string, url: string): Promise<Library> {
    const { commonJs, packages } = this.modules
    const path = packages.pathOf(url)
    const end = commonJs.becomeResident()
    try {
      if (packages.esmBy(path)) {
        const exports = (await import(url)) as object
        const inner = name === 'happy-dom' ? await modulesWithClasses(path) : []
        return { exports, shared: [...Object.values(exports), ...classesIn(inner)] }
      }
      const exports = createRequire(url)(path) as object
      if (name === 'jsdom') commonJs.sharedFolders.push(dirname(path))
      const inner = Object.entries(commonJs.resident)
        .filter(([file]) => SHARED.test(file))
        .map(([, module]) => module!.exports as unknown)
      return { exports: { ...exports, default: exports }, shared: [...Object.values(exports), ...classesIn(inner)] }
    } finally {
      end()
    }
  }
}
