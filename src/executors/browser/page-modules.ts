import { readFileSync } from 'node:fs'
import jsTokens from 'js-tokens'
import { dirname } from 'pathe'
import type { Project } from '../../engine/project.js'
import { isSourceId, type SourceModule, UNRESOLVED } from '../../model/module-code.js'
import { type CommonJsModule, NODE_ENV_GLOBAL, type PageModule, WHOLE_EXPORTS } from '../../model/page-protocol.js'
import { describeFailure } from '../../modules/run-plugins.js'
import type { SourceGraph } from '../../modules/source-graph.js'
import { PackageFiles } from './package-files.js'

const NODE_ENV = /(?<![\w$.'"`])process\.env\.NODE_ENV(?![\w$'"`])/g
const REQUIRE = /(?<![\w$.])require\s*\(\s*(['"`])([^'"`\s$]+)\1\s*\)/g
const PACKAGE_FOLDER = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/

/** A page has no `process`, and packages tell it from Node by that. Text in the user's own strings stays as it is. */
function replaceNodeEnv(code: string, id: string): string {
  if (!code.includes('process.env.NODE_ENV')) return code
  if (id.includes('/node_modules/')) return code.replace(NODE_ENV, NODE_ENV_GLOBAL)
  const masked = Array.from(jsTokens(code), ({ type, value }) =>
    /String|Template|Regular/.test(type) ? ' '.repeat(value.length) : value,
  ).join('')
  return code.replace(NODE_ENV, (text, at: number) => (masked[at] === ' ' ? text : NODE_ENV_GLOBAL))
}

function importsOf(module: PageModule): string[] {
  if ('error' in module) return []
  if ('commonJs' in module) return Object.values(module.requires)
  const { imports, mocked } = module.compiled
  return module.targets
    .filter((_, index) => !mocked.includes(imports[index].specifier))
    .map(id => id.replace(WHOLE_EXPORTS, ''))
}

/**
 * The modules of a project in one run, in the form that its pages evaluate. Packages are delivered file by file like
 * sources, so nothing is bundled ahead, and no dependency can be discovered too late.
 */
export class PageModules {
  readonly graph: SourceGraph
  readonly #loaded = new Map<string, Promise<PageModule>>()
  readonly #resolved = new Map<string, Promise<string>>()
  readonly #packages: PackageFiles

  constructor(project: Project) {
    this.#packages = new PackageFiles(project)
    this.graph = project.modules.graph('client')
  }

  /** `roots` and all that they import statically, but for what a page holds already. */
  async collect(roots: string[], held: ReadonlySet<string>): Promise<PageModule[]> {
    const seen = new Set<string>()
    const found: PageModule[] = []
    const visit = async (id: string): Promise<void> => {
      if (seen.has(id) || held.has(id) || !isSourceId(id)) return
      seen.add(id)
      if (!this.#loaded.has(id)) this.#loaded.set(id, this.#load(id))
      const module = await this.#loaded.get(id)!
      // A test may write or mend the file, and try again.
      if ('error' in module) this.#loaded.delete(id)
      found.push(module)
      await Promise.all(importsOf(module).map(visit))
    }
    await Promise.all(roots.map(visit))
    return found
  }

  async #load(id: string): Promise<PageModule> {
    if (this.#packages.isCommonJs(id)) return this.#loadCommonJs(id)
    const module = await this.#loadEsm(id)
    if ('error' in module) return module
    const isWrittenForNode = id.includes('/node_modules/') && this.#packages.isDeclaredEsm(module.file)
    const targets = module.targets.map(target =>
      isWrittenForNode && this.#packages.isCommonJs(target) ? WHOLE_EXPORTS + target : target,
    )
    return { ...module, targets, compiled: { ...module.compiled, code: replaceNodeEnv(module.compiled.code, id) } }
  }

  async #loadEsm(id: string): Promise<SourceModule> {
    const compiled = this.#packages.compile(id)
    if (!compiled) return (await this.graph.load(id)).module
    try {
      const targets = await Promise.all(
        compiled.imports.map(
          ({ specifier }) => this.#packages.neighbour(specifier, id) ?? this.#resolve(specifier, id, 'resolveNow'),
        ),
      )
      return { id, file: id, compiled, targets, map: undefined }
    } catch (error) {
      return { id, error: describeFailure(error, id) }
    }
  }

  async #loadCommonJs(id: string): Promise<CommonJsModule> {
    const code = readFileSync(id, 'utf8').replace(/^\uFEFF?(?:#!.*)?/, '')
    const specifiers = new Set(Array.from(code.matchAll(REQUIRE), match => match[2]))
    // What a comment or a dead branch names need not exist.
    const targetOf = async (name: string): Promise<string> =>
      this.#packages.neighbour(name, id) ?? this.#resolve(name, id, 'resolveRequired').catch(() => UNRESOLVED + name)
    const requires = await Promise.all([...specifiers].map(async name => [name, await targetOf(name)]))
    return { id, commonJs: replaceNodeEnv(code, id), requires: Object.fromEntries(requires) }
  }

  /** The files of one package find the same thing under a package's name, so Vite is asked once for them all. */
  #resolve(specifier: string, importer: string, how: 'resolveNow' | 'resolveRequired'): Promise<string> {
    const isPackageName = /^[@\w]/.test(specifier)
    const packageFolder = isPackageName ? PACKAGE_FOLDER.exec(importer)?.[0] : undefined
    const key = [how, packageFolder ?? dirname(importer), specifier].join('\0')
    if (!this.#resolved.has(key)) this.#resolved.set(key, this.graph.resolver[how](specifier, importer))
    return this.#resolved.get(key)!
  }
}
