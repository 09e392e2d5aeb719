import { randomInt } from 'node:crypto'
import type { Project, Specification } from '../../engine/project.js'
import { runsOnWorkers } from '../../executors/pool/launch.js'
import type { Advice, DoctorReport, TimedChange } from '../../model/advice.js'
import type { DiagnosisOptions } from '../../model/explanation.js'
import { walkTests } from '../../model/task-tree.js'
import type { File } from '../../model/task.js'
import { formatTime, plural } from '../../text/amounts.js'
import type { Lab } from '../lab.js'
import type { Results } from '../private-run.js'
import { type Change, changesFor, inEnvironment } from './changes.js'
import { reportOn } from './estimates.js'
import { ReplayCheck } from './replays.js'
import { Timings } from './timings.js'

const ROUNDS = 3
/** A change that saves less than this share is lost in the noise. */
const NOTICEABLE = 0.05

const UNCHANGED: Change = { subject: 'as configured', action: '', variation: {} }

interface Series {
  durations: number[]
  passes: boolean
}

function median(numbers: number[]): number {
  const sorted = numbers.toSorted((a, b) => a - b)
  return Math.round((sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2)
}

function shuffled<Item>(items: Item[]): Item[] {
  const ranked = items.map(item => ({ item, rank: randomInt(2 ** 32) }))
  return ranked.sort((a, b) => a.rank - b.rank).map(({ item }) => item)
}

/** By the id of each file that passed, how many of its tests did. */
function passesIn({ files, errors }: Results): Map<string, number> {
  const isSound = (file: File): boolean =>
    file.result?.state !== 'fail' && !errors.some(error => (error.VITEST_TEST_PATH ?? file.filepath) === file.filepath)
  const count = (file: File): number => walkTests(file).filter(test => test.result?.state === 'pass').length
  return new Map(files.filter(isSound).map(file => [file.id, count(file)]))
}

function transformTimeOf(projects: Iterable<Project>): number {
  const byServer = new Map([...projects].map(({ vite, modules }) => [vite, modules.transformTime]))
  return [...byServer.values()].reduce((sum, time) => sum + time, 0)
}

/** Runs a suite to see what it uses, then to time it, and then under each change that may help. */
export class Examination {
  readonly #series = new Map<Change, Series>()
  readonly #projects: Map<string, Project>
  #latest: Results = { files: [], errors: [] }
  #expected = new Map<string, number>()
  #transformTime = 0
  /** The files that never touch their window, and pass without one. */
  #windowless: { files: File[]; change: Change } | undefined
  #runs = 0
  #plannedRuns = 2

  constructor(
    private readonly lab: Lab,
    private readonly specifications: Specification[],
    private readonly onProgress: DiagnosisOptions['onProgress'],
  ) {
    this.#projects = new Map(specifications.map(({ taskId, project }) => [taskId, project]))
  }

  async report(): Promise<DoctorReport> {
    const { lab, specifications } = this
    const replays = await ReplayCheck.of(lab, specifications)
    const reason = await lab.until(async () => {
      this.#announce('seeing what the files use')
      const watched = (this.#latest = await lab.whole(specifications, { watchesWindow: true }, replays))
      this.#transformTime = transformTimeOf(this.#projects.values())
      this.#expected = passesIn(watched)
      this.#latest = await this.#time(UNCHANGED)
      await this.#findWindowless(watched.files)
      if (this.#series.get(UNCHANGED)!.passes) await this.#compare()
    })
    const { files } = this.#latest
    const { root } = lab.equipment.workspace
    const timings = new Timings(root, new Map(files.map(file => [file, this.#projects.get(file.id) ?? root])))
    const changes = [...this.#series].map(([{ subject }, { durations, passes }]): TimedChange => ({
      change: subject,
      duration: median(durations),
      passes,
    }))
    const sound = passesIn(this.#latest)
    const failed = files.filter(({ id }) => !sound.has(id) || !this.#expected.has(id))
    return reportOn(timings, this.#transformTime, {
      ...(changes.length > 0 && { duration: changes[0].duration }),
      advice: [...this.#measuredAdvice(), ...this.#windowAdvice(timings), ...replays.advice(timings)],
      changes: changes.slice(1),
      failedFiles: failed.map(({ filepath }) => timings.pathOf(filepath)),
      reason,
    })
  }

  async #findWindowless(watched: File[]): Promise<void> {
    const idle = watched.filter(({ id, observation }) => observation?.usesWindow === false && this.#expected.has(id))
    if (idle.length === 0) return
    const withoutWindow = (files: File[]): Change['variation'] =>
      inEnvironment(
        'node',
        files.map(({ filepath }) => filepath),
      )
    const ids = new Set(idle.map(({ id }) => id))
    this.#plannedRuns++
    this.#announce(`${plural(idle.length, 'file')} without a window`)
    const passes = passesIn(
      await this.lab.whole(
        this.specifications.filter(({ taskId }) => ids.has(taskId)),
        withoutWindow(idle),
      ),
    )
    const files = idle.filter(({ id }) => passes.get(id) === this.#expected.get(id))
    const action = 'Begin each with // @vitest-environment node, or give them a project of their own.'
    const subject = `${plural(files.length, 'file')} without a window`
    if (files.length > 0)
      this.#windowless = { files, change: { kind: 'window', subject, action, variation: withoutWindow(files) } }
  }

  /** Each round times the config again, so that a machine whose speed drifts favours no change. */
  async #compare(): Promise<void> {
    const ofWindows = this.#windowless ? [this.#windowless.change] : []
    let open = [...ofWindows, ...changesFor(this.specifications.filter(runsOnWorkers))]
    for (let round = 0; round < ROUNDS && open.length > 0; round++) {
      const planned = round === 0 ? open : [UNCHANGED, ...open]
      this.#plannedRuns += planned.length
      for (const change of planned) await this.#time(change, round > 0 && change.dependsOnOrder)
      open = open.filter(change => this.#savingOf(change) > 0)
    }
  }

  async #time(change: Change, isShuffled = false): Promise<Results> {
    const { pool, variation, subject } = change
    const inPool = (one: Specification): Specification =>
      pool && runsOnWorkers(one) ? one.project.createSpecification(one.moduleId, one, pool) : one
    const specifications = this.specifications.map(inPool)
    this.#announce(subject)
    const start = performance.now()
    const results = await this.lab.whole(isShuffled ? shuffled(specifications) : specifications, variation)
    const duration = performance.now() - start
    const passes = passesIn(results)
    const isSame = specifications.every(
      ({ taskId }) => passes.has(taskId) && passes.get(taskId) === this.#expected.get(taskId),
    )
    const { durations = [], passes: hasPassed = true } = this.#series.get(change) ?? {}
    this.#series.set(change, { durations: [...durations, duration], passes: hasPassed && isSame })
    return results
  }

  /** It is 0 for a change that breaks a test, or that saves too little to be sure of. */
  #savingOf(change: Change): number {
    const [usual, changed] = [this.#series.get(UNCHANGED), this.#series.get(change)]
    if (!usual || !changed?.passes) return 0
    const saving = median(usual.durations) - median(changed.durations)
    return saving >= median(usual.durations) * NOTICEABLE ? saving : 0
  }

  /** One run may have been luck, and it has not shown that the order does not matter. */
  #isProven(change: Change): boolean {
    const [usual, changed] = [UNCHANGED, change].map(one => this.#series.get(one)?.durations ?? [])
    const winsEachRound = changed.every((duration, round) => duration < usual[round])
    return this.#savingOf(change) > 0 && changed.length > 1 && winsEachRound
  }

  #measuredAdvice(): Advice[] {
    const proven = [...this.#series].filter(([change]) => change.kind !== 'window' && this.#isProven(change))
    return proven.map(([change, { durations }]) => {
      const { subject, action } = change
      const finding = `With ${subject}, the same tests pass in ${formatTime(median(durations))}.`
      return { kind: 'config', subject, finding, action, saving: this.#savingOf(change), basis: 'measured', files: [] }
    })
  }

  #windowAdvice(timings: Timings): Advice[] {
    if (!this.#windowless) return []
    const { files, change } = this.#windowless
    const ids = new Set(files.map(({ id }) => id))
    // The first file of a worker also loads the library, which the next would then do. It saves a later file's cost.
    const isAlone = timings.files.every(file => ids.has(file.id))
    const later = timings.files.filter(({ worker }) => worker?.reused).map(file => file.environmentLoad ?? 0)
    const usual = later.length > 0 ? median(later) : 0
    const costOf = ({ worker, environmentLoad = 0 }: File): number =>
      isAlone || worker?.reused ? environmentLoad : Math.min(environmentLoad, usual)
    const costs = new Map(timings.files.filter(({ id }) => ids.has(id)).map(file => [file, costOf(file)]))
    const finding = `${plural(files.length, 'file gets a window and never touches', 'files get a window and never touch')} the DOM. The same tests pass without one.`
    const measured = this.#isProven(change) && { saving: this.#savingOf(change), basis: 'measured' as const }
    const { subject, action } = change
    return [timings.advice(costs, { kind: 'window', subject, finding, action, basis: 'estimated', ...measured })]
  }

  #announce(activity: string): void {
    this.onProgress?.({ done: this.#runs++, total: this.#plannedRuns, activity })
  }
}
