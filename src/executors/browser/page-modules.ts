import jsTokens from 'js-tokens'
import { dirname, isAbsolute } from 'pathe'
import type { Project } from '../../engine/project.js'
import { sharedModulesOf } from '../../engine/test-files.js'
import { isSourceId, type SourceModule, UNRESOLVED } from '../../model/module-code.js'
import { type CommonJsModule, NODE_ENV_GLOBAL, type PageModule, WHOLE_EXPORTS } from '../../model/page-protocol.js'
import { remember } from '../../model/remember.js'
import { isCurrent, readInput } from '../../modules/inputs/disk-inputs.js'
import { inputsOfResolution } from '../../modules/inputs/targets.js'
import type { Resolution } from '../../modules/resolver.js'
import { describeFailure, readSource } from '../../modules/run-plugins.js'
import type { SourceGraph } from '../../modules/source-graph.js'
import type { FileAccess } from './file-access.js'
import { ModuleAccess } from './module-access.js'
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

interface Loaded {
  module: PageModule
  /** Whether the disk still has it so. Installed packages have none, and are taken to last for the run. */
  isCurrent?: () => Promise<boolean>
}

function isInstalled(id: string): boolean {
  return id.includes('/node_modules/')
}

/**
 * The modules of a project in one run, in the form that its pages evaluate. Packages are delivered file by file like
 * sources, so nothing is bundled ahead, and no dependency can be discovered too late.
 */
export class PageModules {
  readonly access: ModuleAccess
  readonly #graph: SourceGraph
  readonly #loaded = new Map<string, Promise<Loaded>>()
  readonly #resolved = new Map<string, Promise<Resolution>>()
  readonly #packages: PackageFiles

  constructor(
    private readonly project: Project,
    files: FileAccess,
  ) {
    this.access = new ModuleAccess(files)
    const { customProviderModule } = project.globalConfig.coverage
    this.access.name([...sharedModulesOf(project.config), ...(customProviderModule ? [customProviderModule] : [])])
    this.#packages = new PackageFiles(project)
    this.#graph = project.modules.graph('client')
  }

  /** Transforms `roots` and all that they import statically, but for what has been `seen`. */
  async prefetch(roots: string[], seen: Set<string>): Promise<void> {
    const visit = async (id: string): Promise<void> => {
      if (seen.has(id) || !this.#isOnDisk(id)) return
      seen.add(id)
      await Promise.all(importsOf((await this.#load(id)).module).map(visit))
    }
    await Promise.all(roots.map(visit))
  }

  /** `roots` and all that they import statically, as the disk has them now, but for what a page holds already. */
  async collectNow(roots: string[], held: ReadonlyMap<string, PageModule>): Promise<PageModule[]> {
    const seen = new Set<string>()
    const found: PageModule[] = []
    const visit = async (id: string, isRequired: boolean): Promise<void> => {
      if (seen.has(id) || !isSourceId(id) || (isInstalled(id) && held.has(id))) return
      // A virtual module is not made before a test asks for it. But `require` cannot wait for it.
      if (!isRequired && !this.#loaded.has(id) && !roots.includes(id) && !this.#isOnDisk(id)) return
      seen.add(id)
      const module = this.#refusal(id) ?? (await this.#loadNow(id))
      this.access.learn(module)
      if (held.get(id) !== module) found.push(module)
      const mayRequire = isRequired || isInstalled(id) || 'commonJs' in module
      await Promise.all(importsOf(module).map(target => visit(target, mayRequire)))
    }
    await Promise.all(roots.map(id => visit(id, false)))
    return found
  }

  #refusal(id: string): PageModule | undefined {
    try {
      return void this.access.check(id)
    } catch (error) {
      return { id, error: describeFailure(error, id) }
    }
  }

  #isOnDisk(id: string): boolean {
    return isInstalled(id) ? isAbsolute(id) : this.#graph.resolver.isOnDisk(id)
  }

  #load(id: string): Promise<Loaded> {
    return remember(this.#loaded, id, () =>
      this.#packages.isCommonJs(id) ? this.#loadCommonJs(id) : this.#loadEsm(id),
    )
  }

  async #loadNow(id: string): Promise<PageModule> {
    const loading = this.#load(id)
    const loaded = await loading
    if (!('error' in loaded.module) && (!loaded.isCurrent || (await loaded.isCurrent()))) return loaded.module
    if (this.#loaded.get(id) === loading) this.#loaded.delete(id)
    this.#packages.forget(id)
    return (await this.#load(id)).module
  }

  async #loadEsm(id: string): Promise<Loaded> {
    const fromPackage = await this.#compileInPackage(id)
    if (fromPackage) return { module: this.#forPage(fromPackage) }
    const { module } = await this.#graph.loadNow(id)
    const isSame = async (): Promise<boolean> => (await this.#graph.loadNow(id)).module === module
    return { module: this.#forPage(module), isCurrent: isInstalled(id) ? undefined : isSame }
  }

  #forPage(module: SourceModule): PageModule {
    if ('error' in module) return module
    const { id, file, compiled } = module
    const isWrittenForNode = isInstalled(id) && this.#packages.isDeclaredEsm(file)
    const targets = module.targets.map(target =>
      isWrittenForNode && this.#packages.isCommonJs(target) ? WHOLE_EXPORTS + target : target,
    )
    return { ...module, targets, compiled: { ...compiled, code: replaceNodeEnv(compiled.code, id) } }
  }

  async #compileInPackage(id: string): Promise<SourceModule | undefined> {
    const compiled = this.#packages.compile(id)
    if (!compiled) return undefined
    try {
      const resolving = compiled.imports.map(({ specifier }) => this.#resolve(specifier, id, 'resolveNow'))
      const targets = (await Promise.all(resolving)).map(resolution => resolution.id)
      return { id, file: id, compiled, targets, map: undefined }
    } catch (error) {
      return { id, error: describeFailure(error, id) }
    }
  }

  async #loadCommonJs(id: string): Promise<Loaded> {
    const own = isInstalled(id) ? undefined : readInput(id)
    let code: string
    try {
      code = (own?.content?.toString() ?? readSource(id)).replace(/^\uFEFF?(?:#!.*)?/, '')
    } catch (error) {
      return { module: { id, error: describeFailure(error, id) } }
    }
    const specifiers = [...new Set(Array.from(code.matchAll(REQUIRE), match => match[2]))]
    // What a comment or a dead branch names need not exist.
    const resolve = (name: string): Promise<Resolution> =>
      this.#resolve(name, id, 'resolveRequired').catch(() => ({ id: UNRESOLVED + name, inputs: [] }))
    const resolutions = await Promise.all(specifiers.map(resolve))
    const requires = Object.fromEntries(specifiers.map((name, at) => [name, resolutions[at].id]))
    const module: CommonJsModule = { id, commonJs: replaceNodeEnv(code, id), requires }
    if (!own) return { module }
    this.project.modules.inputs.noteRequest(id, 'as CommonJS', [own.input, ...resolutions.flatMap(inputsOfResolution)])
    const inputs = [own.input, ...resolutions.flatMap(resolution => resolution.inputs)]
    return { module, isCurrent: async () => inputs.every(isCurrent) }
  }

  /** The files of one package find the same thing under a package's name, so Vite is asked once for them all. */
  async #resolve(specifier: string, importer: string, how: 'resolveNow' | 'resolveRequired'): Promise<Resolution> {
    const ask = (): Promise<Resolution> => this.#graph.resolver[how](specifier, importer)
    if (!isInstalled(importer)) return ask()
    const neighbour = this.#packages.neighbour(specifier, importer)
    if (neighbour) return { id: neighbour, inputs: [] }
    const packageFolder = /^[@\w]/.test(specifier) ? PACKAGE_FOLDER.exec(importer)?.[0] : undefined
    return remember(this.#resolved, [how, packageFolder ?? dirname(importer), specifier].join('\0'), ask)
  }
}
