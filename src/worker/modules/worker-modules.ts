import { pathToFileURL } from 'node:url'
import type { Namespace } from '../../model/basic-types.js'
import { remember } from '../../model/remember.js'
import type { HostCalls, ProjectSetup } from '../../model/worker-protocol.js'
import type { Realm } from '../realm/realm.js'
import { CommonJsExports } from './commonjs-exports.js'
import { CommonJs } from './commonjs.js'
import type { FileModules } from './file-modules.js'
import { showFunctionsAsWritten } from './function-text.js'
import { NodeLookups } from './node-lookups.js'
import { PackageFiles } from './package-files.js'
import { PackageModules } from './package-modules.js'
import { Scripts } from './scripts.js'
import { SourceModules } from './source-modules.js'
import { mapStackTraces } from './stack-traces.js'

/** What a worker keeps from file to file: compiled code, never a module's state. */
export class WorkerModules {
  readonly files: PackageFiles = new PackageFiles(() =>
    this.realm.doubt('it loaded a package whose package.json had just been written'),
  )
  readonly lookups: NodeLookups = new NodeLookups(this.files)
  readonly scripts: Scripts = new Scripts((...request) => this.#importFrom(...request))
  readonly commonJs: CommonJs
  readonly commonJsExports: CommonJsExports = new CommonJsExports(this.files, this.scripts)
  readonly packages: PackageModules
  readonly realm: Realm
  /** The registry of the file that is running. */
  current: FileModules | undefined
  readonly #sources = new Map<string, SourceModules>()
  #setup: ProjectSetup | undefined
  #checkedRun: number | undefined

  /** The realm is recorded last, so that our changes to Node's loader are part of it. */
  constructor(
    readonly host: HostCalls,
    recordRealm: () => Realm,
  ) {
    this.commonJs = new CommonJs(this.files, this.lookups, this.scripts, {
      onBuiltin: (name, exports) => this.realm.useBuiltin(name, exports),
      onLastingModule: reason => this.realm.doubt(reason),
      hasLoaderHooks: () => this.realm.hasLoaderHooks,
      onResidentModule: (path, exports) =>
        path.endsWith('api.js')
          ? this.realm.use(exports, 'jsdom', 'classes')
          : this.realm.doubt('it reached inside the DOM library'),
    })
    this.packages = new PackageModules(this.files, this.lookups, this.scripts, this.commonJs)
    mapStackTraces(filename => this.current?.definitionOf(filename) ?? this.packages.definitions.get(filename))
    showFunctionsAsWritten()
    this.realm = recordRealm()
  }

  get setup(): ProjectSetup {
    return this.#setup!
  }

  useProject(setup: ProjectSetup): void {
    if (setup.run !== this.#setup?.run) {
      for (const sources of this.#sources.values()) sources.startRun()
      this.commonJs.forgetResolutions()
      this.packages.forgetResolutions()
    }
    this.scripts.useCacheDir(setup.cacheDir)
    this.#setup = setup
  }

  /**
   * A package or a package.json that changed since Node saw it, after which this worker's resolver cannot be trusted.
   */
  changedPackage(): string | undefined {
    const isNewRun = this.#checkedRun !== this.setup.run
    this.#checkedRun = this.setup.run
    return this.files.changedManifest(isNewRun) ?? this.lookups.changedPlace(isNewRun)
  }

  sources(environment: string): SourceModules {
    const key = `${this.setup.key}\0${environment}`
    return remember(this.#sources, key, () => new SourceModules(environment, this.host, this.scripts))
  }

  #importFrom(specifier: string, importer: string, attributes: Record<string, string>): Promise<Namespace> {
    const parent = importer.startsWith('file:') ? importer : pathToFileURL(importer).href
    if (this.current) return this.current.importAsPackage(specifier, parent, attributes)
    return import(this.packages.resolve(specifier, parent), { with: attributes })
  }
}
