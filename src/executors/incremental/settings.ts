import { readdirSync } from 'node:fs'
import { inspect } from 'node:util'
import type { Project } from '../../engine/project.js'
import type { NameUse } from '../../model/incremental/trace.js'
import { relativePath } from '../../model/relative-path.js'
import { version } from '../../model/version.js'
import { realPathOf } from '../../system/folder-names.js'
import { distDir } from '../../system/package-paths.js'
import { type Portable, shortDigest } from '../../system/sights/portable.js'
import { type ProjectPlan, variablesReadAtStart } from '../pool/launch.js'
import type { NameDigests } from './record.js'

/** What no test can tell, or what has a record of its own. Any other option, also a new one, is an input. */
const NOT_INPUTS = new Set([
  'lastFailed',
  'fsModuleCache',
  'maxWorkers',
  'watch',
  'standalone',
  'color',
  'passWithNoTests',
  'slowTestThreshold',
  'env',
])

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity }

/** Of a value as a worker gets it. */
export function digestOfValue(value: unknown, portable: Portable): string {
  return portable.digest(inspect(typeof value === 'object' ? structuredClone(value) : value, WHOLE))
}

let build: string | undefined

/** The names of the built files have the hashes of their contents in them. */
function tuttiBuild(): string {
  return (build ??= `${version} ${shortDigest(readdirSync(distDir).sort().join())}`)
}

/** The digests of all that a worker is told or started with, by words that name it to the user. */
export function settingsOf(project: Project, plan: ProjectPlan, portable: Portable): Record<string, string> {
  const { launch, setup } = plan
  const { coverage, sequence, ...config } = setup.config
  const { reportsDirectory: _reports, htmlDir: _html, coverageFilesDirectory: _files, ...counting } = coverage
  const options = {
    ...config,
    environment: project.config.environment,
    execArgv: launch.execArgv,
    define: setup.defineExpressions,
    coverage: coverage.enabled && counting,
    sequence: { ...sequence, seed: sequence.shuffle && sequence.seed },
    resolveSnapshotPath: setup.hostResolvesSnapshots,
    deps: [config.deps, setup.transformedInPackages],
  }
  const settings: [string, unknown][] = [
    ['the version of Tutti', tuttiBuild()],
    ['the version of Node', [process.versions, process.platform, process.arch]],
    ['the working folder', relativePath(portable.root, project.config.cwd ?? process.cwd())],
    ['the time zone', realPathOf('/etc/localtime') ?? Intl.DateTimeFormat().resolvedOptions().timeZone],
    ...[...variablesReadAtStart(setup.env), ['FORCE_TTY', setup.env.FORCE_TTY]].map(
      ([name, value]): [string, unknown] => [`the variable ${name}`, value],
    ),
    ...Object.entries(options)
      .filter(([name]) => !NOT_INPUTS.has(name))
      .map(([name, value]): [string, unknown] => [`the option "${name}"`, value]),
  ]
  const given = settings.filter(([, value]) => value !== undefined)
  return Object.fromEntries(given.map(([name, value]) => [name, digestOfValue(value, portable)]))
}

/** Variables or provided values, as digests. */
export class NamedValues {
  readonly #digests = new Map<string, string>()
  readonly #values: Map<string, unknown>

  /** `fold` gives the same for names that mean the same. */
  constructor(
    values: object,
    private readonly portable: Portable,
    private readonly fold: (name: string) => string = name => name,
  ) {
    this.#values = new Map(Object.entries(values).map(([name, value]) => [fold(name), value]))
  }

  get(name: string): unknown {
    return this.#values.get(this.fold(name))
  }

  get names(): string[] {
    return [...this.#values.keys()].sort()
  }

  digests({ read, listed }: NameUse): NameDigests {
    const digests = Object.fromEntries(read.toSorted().map(name => [name, this.#digestOf(name)]))
    return listed ? { read: digests, listed: [listed, this.#digestOfList(listed)] } : { read: digests }
  }

  /** The first name whose value differs. It is empty if only the list does. */
  changeIn({ read, listed }: NameDigests): string | undefined {
    const changed = Object.keys(read).find(name => read[name] !== this.#digestOf(name))
    return changed ?? (listed && listed[1] !== this.#digestOfList(listed[0]) ? '' : undefined)
  }

  #digestOf(name: string): string {
    const key = this.fold(name)
    if (!this.#digests.has(key))
      this.#digests.set(key, this.#values.has(key) ? digestOfValue([key, this.get(key)], this.portable) : '')
    return this.#digests.get(key)!
  }

  #digestOfList(what: 'names' | 'all'): string {
    return shortDigest(this.names.map(name => (what === 'all' ? this.#digestOf(name) : name)).join('\0'))
  }
}
