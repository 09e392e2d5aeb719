import type { Specification } from '../../engine/project.js'
import type { FailureCause, Trial } from '../../model/explanation.js'
import { isFlaky } from '../../model/task-tree.js'
import { plural } from '../../text/amounts.js'
import { fewest } from './fewest.js'
import type { Finding } from './finding.js'
import {
  type Conditions,
  type Count,
  type Extent,
  isMixed,
  type Result,
  type Step,
  type Subject,
  testsThatRan,
} from './subject.js'
import type { Suspects } from './suspects.js'

/** Twenty runs that agree leave a test that fails three times in four a chance of 0.3% to be taken for steady. */
const USUAL: Extent = { fewest: 3, most: 20, time: 2000 }
/** For a failure that nothing else has brought back. */
const LONG: Extent = { fewest: 1, most: 300, time: 5000 }
const CONFIRMATIONS = 2
/** Each takes a process. */
const MOST_BESIDE = 16

const WAY_OUT =
  "This is a fault of Tutti's: its worker kept something that the audit missed. " +
  'Run with --isolate=fresh, which gives each file a new worker, and please report it.'
const OUTSIDE = 'It also fails in a worker of its own, so the state is outside it: in a file, a database or a server.'
const LASTING =
  'Since those files ran, its result alone has changed too. What they leave outlasts the run, as in a file or a ' +
  'database, so they cannot be told apart. Reset that state in a global setup.'
const TOGETHER = 'It fails while they run in other workers, as when two files want the same port or the same file.'

function countOf(results: Result[]): Count {
  const ran = results.filter(result => result !== 'absent')
  return { runs: ran.length, failures: ran.filter(result => result === 'failed').length }
}

function describe({ files = [], tests = [], workers, isLast }: Conditions): string {
  const others = plural(files.length, 'file')
  if (workers === 'together') return `beside ${others}`
  if (files.length > 0) return `after ${others}, ${workers ? 'each in a new worker' : 'in one worker'}`
  return tests.length > 0 ? `${isLast ? 'after' : 'with'} ${plural(tests.length, 'test')} of its file` : 'alone'
}

/** The search for the cause of one failure. It can be stopped at any moment, and `finding` is the best so far. */
export class Inquiry {
  finding: Finding = { cause: 'not-reproduced', by: {}, runs: 0, failures: 0, complete: false }
  readonly tried: Trial[] = []

  constructor(
    readonly subject: Subject,
    private readonly suspects: () => Suspects,
    private readonly onExperiment: (conditions: string) => void,
  ) {}

  /** Whether it fails alone, and nothing in its own file has helped. */
  get mayNeedFiles(): boolean {
    return this.finding.cause === 'fails-alone' && !this.finding.complete
  }

  async tryAlone(): Promise<void> {
    const { subject } = this
    if (subject.failure.kind === 'type')
      return this.#conclude({ cause: 'fails-alone', note: 'The type checker reported it, so no order can matter.' })
    let count = await this.#sample({}, USUAL)
    if (subject.relocate()) count = await this.#sample({}, USUAL)
    const { task, file } = subject
    if (count.runs === 0) {
      const obstacle = file?.result?.errors?.[0]?.message.split('\n', 1)[0]
      const why = task ? 'It is skipped when it runs alone' : 'Its file no longer has it'
      return this.#conclude({ cause: 'not-reproduced', note: obstacle ? `Its file fails now: ${obstacle}` : `${why}.` })
    }
    if (task && isFlaky(task) && !isMixed(count)) {
      const runs = task.result!.retryCount! + 1
      return this.#conclude({ cause: 'flaky', runs, failures: runs - 1, note: 'It passes on a retry.' })
    }
    if (isMixed(count)) return this.#conclude({ cause: 'flaky', ...count })
    this.finding = { ...this.finding, ...count, cause: count.failures > 0 ? 'fails-alone' : 'not-reproduced' }
  }

  /** Looks for what makes it fail, or among the tests of its file for what makes it pass. */
  async search(): Promise<void> {
    if (this.finding.complete) return
    await (this.mayNeedFiles ? this.#searchHelpers() : this.#searchPolluters())
  }

  /** Looks among other files for what makes it pass. */
  async searchFiles(files: Step[]): Promise<void> {
    const isFound = files.length > 0 && (await this.#pursue({ files }, 'passed'))
    if (!isFound) this.#conclude({})
  }

  async #searchHelpers(): Promise<void> {
    const { neighbours, task, failure } = this.subject
    if (!failure.position || !task) return
    const all = neighbours.filter(test => test.unreached === 'filtered').map(test => test.id)
    const earlier = all.filter(id => id.localeCompare(task.id, 'en', { numeric: true }) < 0)
    if (earlier.length > 0 && (await this.#pursue({ tests: earlier, isLast: true }, 'passed'))) return
    if (all.length > earlier.length) await this.#pursue({ tests: all, isLast: true }, 'passed')
  }

  async #searchPolluters(): Promise<void> {
    const { neighbours, step } = this.subject
    const selected = step.ids && new Set(step.ids)
    const wasRun = (id: string): boolean => selected?.has(id) ?? true
    const tests = neighbours.filter(test => test.unreached === 'filtered' && wasRun(test.id)).map(test => test.id)
    const { sameWorker, earlier, beside } = this.suspects()
    const settings: (Conditions | false)[] = [
      tests.length > 0 && { tests },
      sameWorker.length > 0 && { tests, files: sameWorker },
      earlier.length > sameWorker.length && { tests, files: earlier },
      beside.length > 0 && { tests, files: beside.slice(0, MOST_BESIDE), workers: 'together' },
    ]
    for (const conditions of settings) if (conditions && (await this.#pursue(conditions, 'failed'))) return
    for (const conditions of tests.length > 0 ? [{}, { tests }] : [{}]) {
      const count = await this.#sample(conditions, LONG)
      if (count.failures > 0) return this.#conclude({ cause: 'flaky', by: conditions, ...count })
    }
    const [{ runs }] = this.tried
    this.#conclude({ runs })
  }

  /** If the conditions give the result that it does not have alone, finds the least that does, and concludes. */
  async #pursue(all: Conditions, wanted: Result): Promise<boolean> {
    if ((await this.#try(all)) !== wanted) return false
    const cause = wanted === 'failed' ? 'polluted' : 'depends'
    const note = all.workers === 'together' ? TOGETHER : undefined
    const alone = { runs: this.finding.runs, failures: this.finding.failures }
    const [earlier, hadNewSetups] = [this.finding, this.subject.needsNewSetups]
    this.finding = { ...this.finding, cause, by: all, note, ...(wanted === 'failed' && { runs: 1, failures: 1 }) }
    if (await this.#isChangedAlone(wanted)) return true
    if (this.subject.needsNewSetups && !hadNewSetups) {
      // What an earlier experiment left may have given that result.
      this.finding = earlier
      this.tried.splice(0, Infinity, { conditions: describe({}), ...alone })
      return this.#pursue(all, wanted)
    }
    const by = await this.#narrow(all, wanted)
    const results = by.files?.length ? await this.#series(by, CONFIRMATIONS) : await this.#repeat(by, USUAL)
    const count = countOf(results)
    // The first result may have been chance, and then so was the search.
    if (results.some(result => result !== wanted)) await this.#concludeFlaky(isMixed(count) ? by : all)
    else await this.#concludeCulprits(cause, by, wanted === 'failed' ? count : alone)
    return true
  }

  /** Narrowing needs each experiment to start from nothing. It concludes if that cannot be had. */
  async #isChangedAlone(wanted: Result): Promise<boolean> {
    const { subject } = this
    if ((await this.#try({})) !== wanted) return false
    subject.needsNewSetups = await subject.lab.undoGlobalSetups()
    const count = await this.#sample({}, USUAL)
    if (count.failures === (wanted === 'failed' ? 0 : count.runs) && subject.needsNewSetups) return false
    if (count.failures === (wanted === 'failed' ? count.runs : 0)) this.#conclude({ note: LASTING })
    else this.#conclude({ cause: 'flaky', by: {}, note: undefined, ...this.#countUnder({}) })
    return true
  }

  async #narrow(all: Conditions, wanted: Result): Promise<Conditions> {
    let by = all
    const gives = async (change: Conditions): Promise<boolean> => {
      this.onExperiment(describe({ ...by, ...change }))
      return (await this.subject.try({ ...by, ...change })) === wanted
    }
    const adopt = (change: Conditions): void => void (this.finding.by = by = { ...by, ...change })
    /** The fewest of some items, which may be none. `change` makes conditions of them. */
    const reduce = async <Item>(items: Item[], change: (some: Item[]) => Conditions, mayBeNone: boolean) => {
      const asks = (some: Item[]): Promise<boolean> => gives(change(some))
      const isNone = items.length === 0 || (mayBeNone && (await asks([])))
      const left = isNone ? [] : await fewest(items, asks, some => adopt(change(some)))
      adopt(change(left))
      return left
    }
    const files = await reduce(all.files ?? [], some => ({ files: some }), false)
    await reduce(all.tests ?? [], tests => ({ tests }), files.length > 0)
    const wholeFiles = (this.finding.wholeFiles = new Set<Specification>())
    for (const [index, { specification, ids: selected }] of files.entries()) {
      const withIds = (ids: string[]): Conditions => ({ files: by.files!.with(index, { specification, ids }) })
      const ran = selected ?? testsThatRan(this.subject.trees.get(specification)).map(test => test.id)
      const needed = await reduce(ran, withIds, true)
      const other = ran.find(id => id !== needed[0])
      if (needed.length === 1 && other && (await gives(withIds([other])))) wholeFiles.add(specification)
    }
    return by
  }

  async #concludeCulprits(cause: FailureCause, by: Conditions, count: Count): Promise<void> {
    const { subject } = this
    const isIsolated = subject.step.specification.project.config.isolate !== false
    this.finding = { ...this.finding, ...count }
    if (by.workers === 'together') return this.#conclude({})
    if (!by.files?.length || !isIsolated) return this.#conclude({ state: await subject.stateLeftBy(by) })
    const apart = await this.#try({ ...by, workers: 'fresh' })
    if (cause === 'polluted')
      this.#conclude(apart === 'failed' ? { note: OUTSIDE } : { cause: 'warm-only', note: WAY_OUT })
    else this.#conclude({})
  }

  /** Prefers the simplest conditions that give both results. */
  async #concludeFlaky(conditions: Conditions): Promise<void> {
    const alone = await this.#sample({}, LONG)
    if (isMixed(alone)) return this.#conclude({ cause: 'flaky', by: {}, note: undefined, ...alone })
    if (!isMixed(this.#countUnder(conditions)))
      await (conditions.files?.length ? this.#series(conditions, CONFIRMATIONS) : this.#repeat(conditions, USUAL))
    const count = this.#countUnder(conditions)
    if (isMixed(count)) this.#conclude({ cause: 'flaky', by: conditions, ...count })
    else this.#conclude({ by: conditions, note: 'Fewer of them give no steady result.' })
  }

  /** A warm worker repeats it cheaply, and new ones decide if only its first run differs. */
  async #sample(conditions: Conditions, extent: Extent): Promise<Count> {
    const results = await this.#repeat(conditions, extent)
    const [all, warm] = [countOf(results), countOf(results.slice(1))]
    if (!isMixed(all) || isMixed(warm)) return all
    const fresh = countOf([results[0], ...(await this.#series({ ...conditions, workers: 'fresh' }, 2 * CONFIRMATIONS))])
    return isMixed(fresh) ? this.#countUnder(conditions) : fresh
  }

  async #repeat(conditions: Conditions, extent: Extent): Promise<Result[]> {
    this.onExperiment(describe(conditions))
    return this.#note(conditions, await this.subject.repeat(conditions, extent))
  }

  async #series(conditions: Conditions, length: number): Promise<Result[]> {
    const results: Result[] = []
    while (results.length < length) results.push(await this.#try(conditions))
    return results
  }

  async #try(conditions: Conditions): Promise<Result> {
    this.onExperiment(describe(conditions))
    return this.#note(conditions, [await this.subject.try(conditions)])[0]
  }

  #note(conditions: Conditions, results: Result[]): Result[] {
    const { runs, failures } = countOf(results)
    const known = this.tried.find(trial => trial.conditions === describe(conditions))
    if (known) Object.assign(known, { runs: known.runs + runs, failures: known.failures + failures })
    else if (runs > 0) this.tried.push({ conditions: describe(conditions), runs, failures })
    return results
  }

  #countUnder(conditions: Conditions): Count {
    const { runs = 0, failures = 0 } = this.tried.find(trial => trial.conditions === describe(conditions)) ?? {}
    return { runs, failures }
  }

  #conclude(last: Partial<Finding>): void {
    this.finding = { ...this.finding, ...last, complete: true }
  }
}
