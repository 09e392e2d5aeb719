import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { TuttiError } from '../model/error.js'
import { UNRESOLVED } from '../model/module-code.js'
import type { WorkerModules } from './modules/worker-modules.js'

const ENVIRONMENT_OF: Record<string, string> = { '@edge-runtime/vm': 'edge-runtime' }

// jsdom makes most classes anew for each window. These are the ones that its windows share.
const SHARED_BY_JSDOM = /-impl\.js$|[\\/](?:cssstyle|[\w-]*cssom)[\\/]/

interface Library {
  exports: unknown
  /** What a test can reach of it through a window. */
  shared: object
}

/**
 * The DOM libraries of a worker. They take too long to load for each file, so they stay, and their classes are audited.
 */
export class ResidentLibraries {
  readonly #byUrl = new Map<string, Library>()
  readonly #urls = new Map<string, string>()

  constructor(private readonly modules: WorkerModules) {}

  async load(name: string): Promise<unknown> {
    const url = this.#locate(name)
    const library = this.#byUrl.get(url) ?? (await this.#evaluate(name, url))
    this.#byUrl.set(url, library)
    this.modules.realm.use(library.shared, name, 'classes')
    return library.exports
  }

  #locate(name: string): string {
    const { root, name: project } = this.modules.setup.config
    const key = `${root}\0${name}`
    const url =
      this.#urls.get(key) ??
      [pathToFileURL(join(root, 'index.js')).href, import.meta.url]
        .map(parent => this.modules.packages.resolve(name, parent))
        .find(id => !id.startsWith(UNRESOLVED))
    if (!url) {
      const owner = project ? `Project "${project}"` : 'The project'
      throw new TuttiError(
        'TUTTI_MISSING_DEPENDENCY',
        `${owner} uses the environment "${ENVIRONMENT_OF[name] ?? name}", which is not installed.\nRun: npm install --save-dev ${name}`,
      )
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
        return { exports, shared: { ...exports } }
      }
      const exports = createRequire(url)(path) as object
      if (name === 'jsdom') commonJs.sharedFolders.push(dirname(path))
      const inner = Object.entries(commonJs.resident)
        .filter(([file]) => SHARED_BY_JSDOM.test(file))
        .flatMap(([, module]) => [module!.exports, ...Object.values(module!.exports)])
      return { exports: { ...exports, default: exports }, shared: [...Object.values(exports), ...inner] }
    } finally {
      end()
    }
  }
}
