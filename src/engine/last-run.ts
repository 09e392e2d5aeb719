import { join } from 'pathe'
import { type FlatOptions, repeatedOptions } from '../config/command-line.js'
import type { Settings } from '../config/resolved-types.js'
import { TuttiError } from '../model/error.js'
import type { FailureKind } from '../model/outcome.js'
import { relativePath } from '../model/relative-path.js'
import { remember } from '../model/remember.js'
import { namesOf, walkTests } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import { readIfThere } from '../system/read-if-there.js'
import type { Failure } from './outcome.js'
import type { Specification } from './project.js'
import { tasksByName } from './standing-tree.js'

const VERSION = 1

/** A file of the last run. Its path starts from the root. */
export interface RanFile {
  path: string
  project: string
  pool: string
  /** The same for files that shared a worker. */
  worker?: string | undefined
  /** In milliseconds since the epoch. A file that was replayed has neither. */
  start?: number | undefined
  end?: number | undefined
  /** If filters left some tests out: the positions of the others, as in `_0_2`. */
  selected?: string[] | undefined
}

/** A failure that belongs to a file. */
export interface RanFailure {
  /** An index into the files. */
  file: number
  kind: FailureKind
  /** Empty for the file itself. */
  position: string
  /** As `tasksByName` has it. */
  key: string
  names: string[]
  message: string
}

/** What it takes to repeat a run. One that passed lists no files. */
export interface LastRun {
  version: number
  /** From the folder of this record. */
  root: string
  /** From the root. */
  config: string | false | undefined
  options: FlatOptions
  seed: number
  files: RanFile[]
  failures: RanFailure[]
  otherFailures: string[]
}

const positionOf = ({ id, file }: Task): string => id.slice(file.id.length)
const firstLine = ({ kind, error, task }: Failure): string =>
  String(((kind === 'flaky' && task?.result?.errors?.[0]) || error)?.message)
    .split('\n', 1)[0]
    .slice(0, 500)

function describeFile(file: File, { project, pool }: Specification): RanFile {
  const { worker, result, incremental } = file
  const tests = walkTests(file)
  const selected = tests.filter(test => test.unreached !== 'filtered')
  const start = incremental?.replayed ? undefined : (worker?.startTime ?? result?.startTime)
  return {
    path: relativePath(project.globalConfig.root, file.filepath),
    project: project.name,
    pool,
    worker: worker && `${worker.agent ?? ''}#${worker.id}`,
    start,
    end: start && (worker?.endTime ?? start + (result?.duration ?? 0)),
    selected: selected.length < tests.length ? selected.map(positionOf) : undefined,
  }
}

function describeFailures(failures: Failure[], files: File[]): Pick<LastRun, 'failures' | 'otherFailures'> {
  const indexes = new Map(files.map((file, index) => [file, index]))
  const keys = new Map<File, Map<Task, string>>()
  const keysOf = (file: File): Map<Task, string> =>
    remember(keys, file, () => new Map([...tasksByName(file)].map(([key, task]) => [task, key])))
  const byTask = new Map<Task, RanFailure>()
  const otherFailures = new Set<string>()
  const counted = failures.filter(({ kind }) => kind !== 'not-run')
  for (const failure of counted.length > 0 ? counted : failures.slice(0, 1)) {
    const { kind } = failure
    // The test that was running at an unhandled error may be innocent.
    const task = kind === 'unhandled' ? failure.task?.file : failure.task
    const file = task && indexes.get(task.file)
    if (!task || file === undefined || kind === 'threshold' || kind === 'not-run') {
      otherFailures.add(firstLine(failure))
      continue
    }
    const place = { position: positionOf(task), key: keysOf(task.file).get(task)!, names: namesOf(task) }
    remember(byTask, task, () => ({ file, kind, ...place, message: firstLine(failure) }))
  }
  return { failures: [...byTask.values()], otherFailures: [...otherFailures] }
}

function isWhole(run: LastRun): boolean {
  const isFailure = ({ file, names }: RanFailure): boolean => typeof run.files[file].path === 'string' && !!names.join
  return run.version === VERSION && run.failures.every(isFailure) && !!run.options && !!run.otherFailures.join
}

/** Keeps the last run of a root, in memory and in the cache. */
export class LastRunStore {
  readonly #path: string | undefined
  readonly #root: string
  #own: LastRun | undefined

  /** `given` are the options that the instance was made with. */
  constructor(
    private readonly config: Settings,
    private readonly given: object,
  ) {
    this.#path = config.cache ? join(config.cache.dir, 'last-run.json') : undefined
    this.#root = config.cache ? relativePath(config.cache.dir, config.root) : ''
  }

  record(ended: ReadonlyMap<File, Specification>, failures: Failure[]): void {
    const { root, config, sequence } = this.config
    const files = failures.length > 0 ? [...ended.keys()] : []
    this.#own = {
      version: VERSION,
      root: this.#root,
      config: config ? relativePath(root, config) : Reflect.get(this.given, 'config') === false ? false : undefined,
      options: files.length > 0 ? repeatedOptions(this.given) : {},
      seed: sequence.seed,
      files: files.map(file => describeFile(file, ended.get(file)!)),
      ...describeFailures(failures, files),
    }
    try {
      if (this.#path) writeFileAtomically(this.#path, JSON.stringify(this.#own))
    } catch {
      // A cache that cannot be written fails no run.
    }
  }

  /** That of this instance, or else the one in the cache. */
  read(): LastRun {
    const run = this.#own ?? this.#stored()
    if (typeof run !== 'string') return run
    throw new TuttiError('TUTTI_NO_LAST_RUN', `There is no run to explain: ${run}`)
  }

  /** Or why there is none. */
  #stored(): LastRun | string {
    if (!this.#path) return 'the last run is kept in the cache, and the option "cache" is off.'
    const text = readIfThere(this.#path)
    if (!text) return 'none is recorded. Run the tests first.'
    try {
      const run = JSON.parse(text) as LastRun
      if (run.version > VERSION) return `${this.#path} is from a later release. Run the tests again.`
      if (isWhole(run)) return run.root === this.#root ? run : 'the last one had another root. Run the tests again.'
    } catch {
      // Whatever is wrong with it, a new run is the cure.
    }
    return `${this.#path} is damaged. Run the tests again.`
  }
}
