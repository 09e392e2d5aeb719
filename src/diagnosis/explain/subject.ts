import type { RanFailure } from '../../engine/last-run.js'
import { hasFailedItself } from '../../engine/outcome.js'
import type { Specification } from '../../engine/project.js'
import { tasksByName } from '../../engine/standing-tree.js'
import type { Trial } from '../../model/explanation.js'
import { isFlaky, walkTasks, walkTests } from '../../model/task-tree.js'
import type { File, Task, Test } from '../../model/task.js'
import type { Lab, RunFile, Variation } from '../lab.js'
import type { Results } from '../private-run.js'

/** A file, or some of its tests. */
export interface Step {
  specification: Specification
  /** Ids of tests or suites. */
  ids?: string[] | undefined
}

/** What runs around the subject. Without anything, it runs alone. */
export interface Conditions {
  /** The files that run before its own, in the same worker. */
  files?: Step[]
  /** The ids of the other tests of its file that run too. */
  tests?: string[]
  /** Whether it runs after those, wherever it is declared. */
  isLast?: boolean
  /** `fresh` gives each file a worker of its own, and `together` also starts them all at once. */
  workers?: 'fresh' | 'together'
}

export type Result = 'passed' | 'failed' | 'absent'

/** How often something ran, and failed. */
export type Count = Pick<Trial, 'runs' | 'failures'>

/** A series stops at this many runs, or after this many milliseconds once it has the fewest. */
export interface Extent {
  fewest: number
  most: number
  time: number
}

/** The ids of a run's selection are those of its own tests. Its patterns and tags have been applied already. */
export const UNFILTERED = { testNamePattern: undefined, tagsFilter: undefined }

export const isMixed = ({ runs, failures }: Count): boolean => failures > 0 && failures < runs

export function specificationOf({ specification: { project, moduleId, pool }, ids }: Step): Specification {
  return project.createSpecification(moduleId, { testIds: ids }, pool)
}

export function testsThatRan(file: File | undefined): Test[] {
  const tests = file ? walkTests(file).filter(test => test.result?.startTime) : []
  return tests.sort((a, b) => a.result!.startTime! - b.result!.startTime!)
}

/** A failed test, suite or file, and the ways to try it. */
export class Subject {
  experiments = 0
  /** Its file, as the latest experiment had it. */
  file: File | undefined
  /** Whether what files leave outlives their workers, so that each experiment needs new global setups. */
  needsNewSetups = false
  /** The latest tree of each file that has run before it. */
  readonly trees = new Map<Specification, File>()
  #id: string

  constructor(
    readonly lab: Lab,
    readonly failure: RanFailure,
    /** Its file, with the tests that the run selected. */
    readonly step: Step,
  ) {
    this.#id = step.specification.taskId + failure.position
  }

  /** Its task in the latest experiment. */
  get task(): Task | undefined {
    return this.file && tasksByName(this.file).get(this.failure.key)
  }

  /** The tests of its file that are not part of it, in the order of their declaration. */
  get neighbours(): Test[] {
    const own = new Set(this.task && walkTasks(this.task))
    return this.file ? walkTests(this.file).filter(test => !own.has(test)) : []
  }

  /** Finds it again if its file was edited since the run. It tells whether it had moved. */
  relocate(): boolean {
    const [before, id = before] = [this.#id, this.task?.id]
    this.#id = id
    return id !== before
  }

  async try(conditions: Conditions): Promise<Result> {
    const { files = [], workers } = conditions
    const before = async (run: RunFile, step: Step, slot?: number): Promise<void> => {
      const [tree] = (await run(specificationOf(step), slot)).files
      if (tree) this.trees.set(step.specification, tree)
    }
    const shared = files.length > 0 ? {} : { ...this.#isolated, mayBeWarm: true }
    return this.#experiment(conditions, workers ? { config: { isolate: 'fresh' } } : shared, async run => {
      if (workers !== 'together') for (const step of files) await before(run, step)
      const others = workers === 'together' ? files.map((step, index) => before(run, step, index + 2)) : []
      const [result] = await Promise.all([this.#runOwn(run, conditions), ...others])
      return result
    })
  }

  /** Runs it again and again in one worker, where each run gets a clean world. The first finds the worker new. */
  repeat(conditions: Conditions, { fewest, most, time }: Extent): Promise<Result[]> {
    return this.#experiment(conditions, this.#isolated, async run => {
      const results = [await this.#runOwn(run, conditions)]
      const end = performance.now() + time
      while (results[0] !== 'absent' && results.length < most && (results.length < fewest || performance.now() < end))
        results.push(await this.#runOwn(run, conditions))
      return results
    })
  }

  /** Runs it as the last step of an experiment that is not its own. */
  runIn(run: RunFile): Promise<Result> {
    return this.#runOwn(run, {})
  }

  /** What the others of these conditions change, and its own file does not by merely loading. */
  stateLeftBy({ files = [], tests = [] }: Conditions): Promise<string[]> {
    const { specification } = this.step
    return this.#experiment({ files }, { ...this.#isolated, mayBeWarm: true, showsState: true }, async run => {
      const observe = async (step: Step): Promise<string[]> => {
        const { stateAfterTests, stateAfterFile = [] } = (await run(specificationOf(step))).files[0]?.observation ?? {}
        return (step.specification === specification && stateAfterTests) || stateAfterFile
      }
      const usual = new Set(await observe({ specification, ids: [] }))
      const left: string[] = []
      for (const step of files) left.push(...(await observe(step)))
      if (tests.length > 0) left.push(...(await observe({ specification, ids: tests })))
      return [...new Set(left)].filter(line => !usual.has(line))
    })
  }

  /** Gives each file a clean world, also where the project does not. */
  get #isolated(): Variation {
    return { config: { isolate: this.step.specification.project.config.isolate || true } }
  }

  async #experiment<T>(conditions: Conditions, variation: Variation, work: (run: RunFile) => Promise<T>): Promise<T> {
    const projects = [this.step, ...(conditions.files ?? [])].map(({ specification }) => specification.project)
    if (this.needsNewSetups) await this.lab.undoGlobalSetups()
    this.experiments++
    const last = conditions.isLast ? this.#id : undefined
    return this.lab.stepwise(projects, { ...variation, last, config: { ...UNFILTERED, ...variation.config } }, work)
  }

  async #runOwn(run: RunFile, { tests = [] }: Conditions): Promise<Result> {
    const ids = this.failure.position ? [...tests, this.#id] : this.step.ids
    const results = await run(specificationOf({ ...this.step, ids }))
    this.file = results.files[0]
    return this.#judge(results)
  }

  #judge({ errors }: Results): Result {
    const { task } = this
    if (!task) return 'absent'
    if (this.failure.kind === 'unhandled') return errors.length > 0 ? 'failed' : 'passed'
    if (hasFailedItself(task) || isFlaky(task)) return 'failed'
    const state = task.result?.state
    return state === 'pass' || state === 'fail' ? 'passed' : 'absent'
  }
}
