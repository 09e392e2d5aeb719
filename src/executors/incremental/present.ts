import type { Project } from '../../engine/project.js'
import type { Terms } from '../../engine/terms.js'
import { relativePath } from '../../model/relative-path.js'
import type { ProjectSetup } from '../../model/worker-protocol.js'
import { foldVariable } from '../../system/platform.js'
import { type Portable, shortDigest } from '../../system/sights/portable.js'
import { planProject, type ProjectPlan } from '../pool/launch.js'
import type { Contents } from '../../modules/inputs/contents.js'
import { Declarations } from './declared.js'
import type { Answer, RecordedInputs } from './record.js'
import { NamedValues, settingsOf } from './settings.js'
import { SightCheck } from './sight-check.js'
import { nameOfId, SourceCheck } from './source-check.js'

/** The pool sets these for each file. Like the clock, they are no inputs. */
const SET_FOR_EACH_FILE = new Set(['VITEST_POOL_ID', 'VITEST_WORKER_ID'])
const FLAG_THAT_READS = /(?:^|\s)--[\w-]*(?:file|config|-dir|blob|policy)\b/

export interface PresentParts {
  project: Project
  pool: string
  terms: Terms
  portable: Portable
  contents: Contents
  configFiles: Iterable<string>
}

/** Why the files of a project cannot be traced, if so. */
function obstacleTo({ launch, setup }: ProjectPlan): string | undefined {
  const { isolate, benchmark, inspector } = setup.config
  if (isolate === false) return 'it shares its worker with other files, as "isolate" is off'
  if (launch.kind === 'custom') return 'it runs in a custom pool'
  if (benchmark?.enabled) return 'it is a benchmark'
  return inspector.enabled ? 'it runs under a debugger' : undefined
}

/** The inputs that the files of one project would have in one pool, if they ran now. */
export class Present {
  readonly portable: Portable
  readonly setup: ProjectSetup
  /** Why no file can be traced. */
  readonly untraceable: string | undefined
  /** Why no file can be replayed. */
  readonly obstacle: string | undefined
  readonly settings: Record<string, string>
  readonly configs: string
  readonly variables: NamedValues
  readonly provided: NamedValues
  readonly sources: SourceCheck
  readonly sights: SightCheck
  readonly declarations: Declarations
  readonly #project: Project

  constructor({ project, pool, terms, portable, contents, configFiles }: PresentParts) {
    const plan = planProject(project, terms, pool, 0)
    const { setup, launch } = plan
    const { coverage } = setup.config
    const given = Object.entries(setup.env).filter(
      ([name, value]) => value !== undefined && !SET_FOR_EACH_FILE.has(name),
    )
    const configs = [...configFiles, ...project.globalConfig.globalSetup, ...project.config.globalSetup]
    const flag = FLAG_THAT_READS.exec(`${launch.execArgv.join(' ')} ${setup.env.NODE_OPTIONS}`)?.[0].trim()
    const isCountedByOthers = coverage.enabled && coverage.provider === 'custom'
    this.#project = project
    this.portable = portable
    this.setup = setup
    this.untraceable = obstacleTo(plan)
    this.obstacle = this.untraceable ?? (flag && `its worker has the flag ${flag}`)
    this.obstacle ??= isCountedByOthers ? 'a custom provider takes its coverage' : undefined
    this.settings = settingsOf(project, plan, portable)
    this.configs = shortDigest(configs.map(path => relativePath(portable.root, path) + contents.of(path)).join())
    this.variables = new NamedValues(Object.fromEntries(given), portable, foldVariable)
    this.provided = new NamedValues(terms.provided, portable)
    this.sources = new SourceCheck(project.modules, portable)
    this.sights = new SightCheck(contents, portable)
    this.declarations = new Declarations(project.globalConfig, contents)
  }

  /** The first of a record's settings, variables and provided values that is no longer as it was. */
  changeInTerms({ settings, seed, variables, provided }: RecordedInputs): string | undefined {
    for (const name in this.settings) if (settings[name] !== this.settings[name]) return `${name} changed`
    for (const name in settings) if (!(name in this.settings)) return `${name} changed`
    if (seed !== undefined && seed !== this.setup.config.sequence.seed) return 'the seed of its shuffled tests changed'
    const [variable, value] = [this.variables.changeIn(variables), this.provided.changeIn(provided)]
    if (variable !== undefined) return variable ? `the variable ${variable} changed` : 'the list of variables changed'
    if (value === undefined) return undefined
    return value ? `the provided value "${value}" changed` : 'the list of provided values changed'
  }

  /** The same for its files and modules. With `byModule`, a change anywhere in a source counts. */
  async changeOnDisk(testFile: string, inputs: RecordedInputs, byModule: boolean): Promise<string | undefined> {
    const seen = this.sights.changeIn(inputs.sights)
    if (seen) return seen
    await this.sources.load(inputs.sources)
    const changed = this.sources.changeIn(inputs.sources, byModule)
    if (changed) return changed
    for (const answer of inputs.answers) {
      const isSame = await this.#isSameAnswer(testFile, answer).catch(() => false)
      if (isSame) continue
      if (answer[0] === 'resolveSnapshotPath') return 'the path of its snapshots changed'
      return `the ${answer[0] === 'locate' ? 'mock' : 'import'} of "${nameOfId(answer[2])}" now leads elsewhere`
    }
    return undefined
  }

  async #isSameAnswer(testFile: string, answer: Answer): Promise<boolean> {
    const { portable } = this
    const { modules, globalConfig } = this.#project
    if (answer[0] === 'resolveSnapshotPath') {
      const { resolveSnapshotPath } = globalConfig.snapshotOptions
      const path = resolveSnapshotPath!(portable.localId(answer[1]), '.snap', { config: this.setup.config })
      return portable.id(path) === answer[2]
    }
    const [asker, specifier] = [{ environment: answer[1], testFile }, portable.localId(answer[2])]
    if (answer[0] === 'resolve') {
      const importer = answer[3] === null ? undefined : portable.localId(answer[3])
      return portable.id(await modules.resolve(asker, specifier, importer)) === answer[4]
    }
    const { id, manualMock } = await modules.locateMock(asker, specifier, portable.localId(answer[3]))
    return portable.id(id) === answer[4] && (manualMock ? portable.id(manualMock) : null) === answer[5]
  }
}
