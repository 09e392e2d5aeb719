import { join } from 'pathe'
import { moduleCacheDir } from '../../config/resolve-caches.js'
import type { Execution } from '../../engine/executor.js'
import type { Project, Projects, Specification } from '../../engine/project.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'
import { Portable } from '../../system/sights/portable.js'
import { Contents } from '../../modules/inputs/contents.js'
import type { Declaration } from './declared.js'
import { Present } from './present.js'
import type { FileRecord } from './record.js'
import { type Entry, isReplayable, Store } from './store.js'

const MEGABYTE = 1024 * 1024

/** What a run is asked, as far as records depend on it. */
export type Asked = Pick<Execution, 'termsOf' | 'filtersOf'>

/** A workspace, with the files that went into its config. */
export type Workspace = Projects & { configFiles: ReadonlySet<string> }

/** What the records say of one file. */
export type Finding = { specification: Specification; present: Present; declaration: Declaration } & (
  | { kind: 'known'; record: FileRecord; entry: Entry }
  | { kind: 'unknown'; reason: string }
)

export const NO_RECORD = 'it has no record'

/** For a pool that tells nothing of what its files use. */
export function whyNeverReplayed(pool: string | undefined): string {
  if (pool === 'browser') return 'it runs in a browser'
  return pool === 'typescript' ? 'it is a type test' : 'it runs in a custom pool'
}

/** The records of a workspace, and the disk as it is when they are first compared with it. */
export class History {
  readonly #store: Store | undefined
  readonly #roots = new Map<string, { portable: Portable; contents: Contents }>()
  readonly #presents = new Map<Project, Map<string, Present>>()

  constructor(
    private readonly workspace: Workspace,
    private readonly asked: Asked,
  ) {
    const { config, vite, output } = workspace.root
    const dir = config.cache && (config.incremental.dir ?? join(moduleCacheDir(config, vite.config), 'incremental'))
    const warn = ({ message }: Error): void =>
      output.warn(`The records of this run cannot be kept in ${dir}: ${message}`)
    this.#store = dir ? new Store(dir, warn) : undefined
  }

  /** From now on, everything is compared with the disk anew. */
  lookAgain(): void {
    this.#presents.clear()
  }

  presentOf({ project, pool }: Specification): Present {
    const byPool = remember(this.#presents, project, () => (project.modules.lookAgain(), new Map()))
    return remember(byPool, pool, () => {
      const { root } = project.config
      const known = remember(this.#roots, root, () => {
        const portable = new Portable(root)
        return { portable, contents: new Contents(portable, project.modules.cacheDir) }
      })
      const { configFiles } = this.workspace
      return new Present({ ...known, project, pool, configFiles, terms: this.asked.termsOf(project) })
    })
  }

  /** Whether a file has any record that could be replayed. It reads none. */
  mayKnow(specification: Specification): boolean {
    return this.#store?.entriesOf(this.#nameOf(specification)).some(isReplayable) ?? false
  }

  /** The record of a file's last run. */
  latestOf(specification: Specification): FileRecord | undefined {
    const file = this.#nameOf(specification)
    const [entry] = this.#store?.entriesOf(file) ?? []
    return entry && this.#store!.read(file, entry)
  }

  /**
   * Looks for a record whose inputs are all unchanged. With `sinceLastRun`, only that of the last run will do, and
   * only if no module of it has changed anywhere, nor any config.
   */
  async find(specification: Specification, sinceLastRun = false): Promise<Finding> {
    const present = this.presentOf(specification)
    const declaration = await present.declarations.of(specification.moduleId)
    const about = { specification, present, declaration }
    const obstacle = present.obstacle ?? declaration.exclusion ?? this.#whyNotWhole(specification)
    if (obstacle || !this.#store) return { ...about, kind: 'unknown', reason: obstacle ?? 'the cache is off' }
    const file = this.#nameOf(specification)
    let reason: string | undefined
    for (const entry of this.#store.entriesOf(file).slice(0, sinceLastRun ? 1 : undefined)) {
      const record = this.#store.read(file, entry)
      if (!record) continue
      const change = record.obstacle ?? (await this.#changeIn(record, about, sinceLastRun))
      if (!change) return { ...about, kind: 'known', record, entry }
      reason ??= change
    }
    return { ...about, kind: 'unknown', reason: reason ?? NO_RECORD }
  }

  add(specification: Specification, record: FileRecord): void {
    this.#store?.write(this.#nameOf(specification), record)
  }

  /** The record was replayed. */
  touch(entry: Entry): void {
    this.#store!.touch(entry)
  }

  /** The record has turned out to be wrong. */
  remove(entry: Entry): void {
    this.#store!.remove(entry)
  }

  close(): void {
    for (const { contents } of this.#roots.values()) contents.save()
    this.#store?.trim(this.workspace.root.config.incremental.maxSize * MEGABYTE)
  }

  async #changeIn(
    { inputs }: FileRecord,
    { specification, present, declaration }: Pick<Finding, 'specification' | 'present' | 'declaration'>,
    sinceLastRun: boolean,
  ): Promise<string | undefined> {
    if (sinceLastRun && inputs.configs !== present.configs) return 'the config or a global setup changed'
    const change =
      present.changeInTerms(inputs) ?? (await present.changeOnDisk(specification.moduleId, inputs, sinceLastRun))
    return change ?? (inputs.declared === declaration.digest ? undefined : 'a file that is named as its input changed')
  }

  #whyNotWhole(specification: Specification): string | undefined {
    const { testLines, testIds, testNames, testNamePattern, testTagsFilter } = this.asked.filtersOf(specification)
    const isFiltered = testLines?.length || testIds || testNames || testNamePattern || testTagsFilter?.length
    return isFiltered ? 'only some of its tests were asked for' : undefined
  }

  #nameOf({ project, moduleId }: Specification): string {
    return `${project.name}:${relativePath(this.workspace.root.config.root, moduleId)}`
  }
}
