import { readFileSync } from 'node:fs'
import jsTokens from 'js-tokens'
import { dirname, isAbsolute } from 'pathe'
import type { TestProject } from '../../api/test-project.js'
import { isSourceId, type SourceModule, UNRESOLVED } from '../../model/module-code.js'
import { type CommonJsModule, NODE_ENV_GLOBAL, type PageModule, WHOLE_EXPORTS } from '../../model/page-protocol.js'
import { isWrittenAsEsm, packageType } from '../transform/externals.js'
import type { SourceGraph } from '../transform/source-graph.js'

const NODE_ENV = /(?<![\w$.'"`])process\.env\.NODE_ENV(?![\w$'"`])/g
const REQUIRE = /(?<![\w$.])require\s*\(\s*(['"`])([^'"`\s$]+)\1\s*\)/g
const LOOKS_COMMONJS = /\bmodule\.exports\b|\bexports\.[\w$]+\s*=|\brequire\s*\(|\(exports,/

/** A page has no `process`, and packages tell it from Node by that. Text in the user's own strings stays as it is. */
function replaceNodeEnv(code: string, id: string): string {
  if (!code.includes('process.env.NODE_ENV')) return code
  if (id.includes('/node_modules/')) return code.replace(NODE_ENV, NODE_ENV_GLOBAL)
  const masked = Array.from(jsTokens(code), ({ type, value }) => /String|Template|Regular/.test(type) ? ' '.repeat(value.length) : value).join('')
  return code.replace(NODE_ENV, (text, at: number) => masked[at] === ' ' ? text : NODE_ENV_GLOBAL)
}

function importsOf(module: PageModule): string[] {
  if ('error' in module) return []
  if ('commonJs' in module) return Object.values(module.requires)
  const { imports, mocked } = module.compiled
  return module.targets.filter((_, index) => !mocked.includes(imports[index].specifier)).map(id => id.replace(WHOLE_EXPORTS, ''))
}

/**
 * The modules of a project in one run, in the form that its pages evaluate. Packages are delivered file by file like
 * sources, so nothing is bundled ahead, and no dependency can be discovered too late.
 */
export class PageModules {
  readonly graph: SourceGraph
  readonly #loaded = new Map<string, Promise<PageModule>>()
  readonly #commonJs = new Map<string, boolean>()
  readonly #packageTypes = new Map<string, unknown>()

  constructor(private readonly project: TestProject) {
    this.graph = project.modules.graph('client')
  }

  /** `roots` and all that they import statically, but for what a page holds already. */
  async collect(roots: string[], held: ReadonlySet<string>): Promise<PageModule[]> {
    const [seen, found] = [new Set<string>(), [] as PageModule[]]
    const visit = async (id: string): Promise<void> => {
      if (seen.has(id) || held.has(id) || !isSourceId(id)) return
      seen.add(id)
      const module = await (this.#loaded.get(id) ?? this.#loaded.set(id, this.#load(id)).get(id)!)
      // A test may write or mend the file, and try again.
      if ('error' in module) this.#loaded.delete(id)
      found.push(module)
      await Promise.all(importsOf(module).map(visit))
    }
    await Promise.all(roots.map(visit))
    return found
  }

  async #load(id: string): Promise<PageModule> {
    if (this.#isCommonJs(id)) return this.#loadCommonJs(id)
    const { module } = await this.graph.load(id)
    if ('error' in module) return module
    return { ...module, targets: this.#targetsOf(module), compiled: { ...module.compiled, code: replaceNodeEnv(module.compiled.code, id) } }
  }

  #targetsOf({ id, file, targets }: Extract<SourceModule, { file: string }>): string[] {
    const isWrittenForNode = id.includes('/node_modules/') && this.#isDeclaredEsm(file)
    return isWrittenForNode ? targets.map(target => this.#isCommonJs(target) ? WHOLE_EXPORTS + target : target) : targets
  }

  async #loadCommonJs(id: string): Promise<CommonJsModule> {
    const code = readFileSync(id, 'utf8').replace(/^\uFEFF?(?:#!.*)?/, '')
    const specifiers = new Set(Array.from(code.matchAll(REQUIRE), match => match[2]))
    // What a comment or a dead branch names need not exist.
    const requires = await Promise.all([...specifiers].map(async name => [name, await this.graph.resolver.resolveRequired(name, id).catch(() => UNRESOLVED + name)]))
    return { id, commonJs: replaceNodeEnv(code, id), requires: Object.fromEntries(requires) }
  }

  #isCommonJs(id: string): boolean {
    return this.#commonJs.get(id) ?? this.#commonJs.set(id, this.#detectCommonJs(id)).get(id)!
  }

  #detectCommonJs(id: string): boolean {
    if (!isAbsolute(id) || !/^[^?]*\.c?js$/.test(id) || this.#isDeclaredEsm(id) || this.project.matchesTestGlob(id)) return false
    try {
      return (id.endsWith('.cjs') || id.includes('/node_modules/') || LOOKS_COMMONJS.test(readFileSync(id, 'utf8'))) && !isWrittenAsEsm(id)
    }
    catch {
      // Only a plugin knows the file, or nobody does.
      return false
    }
  }

  #isDeclaredEsm(file: string): boolean {
    if (!file.endsWith('.js')) return file.endsWith('.mjs')
    const folder = dirname(file)
    if (!this.#packageTypes.has(folder)) this.#packageTypes.set(folder, packageType(folder))
    return this.#packageTypes.get(folder) === 'module'
  }
}
