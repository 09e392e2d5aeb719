import { existsSync } from 'node:fs'
import { isFile, walkTasks } from '../model/task-tree.js'
import type { File, Task } from '../model/task.js'
import { type Failure, failuresIn, hasFailedItself, notRun } from './outcome.js'
import type { Specification } from './project.js'
import { tasksByName, withEarlierResults } from './standing-tree.js'

/** An unhandled error that came while this file ran. */
interface Stray {
  failure: Failure
  /** The name of the task that was running. */
  key: string
  /** The names of the tests that may have caused it, and have not run since. */
  suspects: Set<string>
}

/** The test that was running may be innocent: any that began before it can have left the timer or the promise. */
function suspectsOf(running: Task, tasks: Map<string, Task>): Set<string> {
  const latest = running.type === 'test' ? running.result!.startTime! : Infinity
  const suspects = new Set<string>()
  let isPast = false
  for (const [key, task] of tasks) {
    const startTime = task.type === 'test' ? task.result?.startTime : undefined
    if (startTime !== undefined && (isPast ? startTime < latest : startTime <= latest)) suspects.add(key)
    isPast ||= task === running && task.type === 'test'
  }
  return suspects
}

function isCollected(file: File): boolean {
  return file.tasks.length > 0 || !(file.unreached || file.result?.state === 'fail')
}

/** What stands of one file in one project, over all its runs. */
export class StandingFile {
  /** Its tasks, each with its latest result. */
  tree: File | undefined
  /** The last tree that had no error of its own, while later ones may lack tests through theirs. */
  #sound: File | undefined
  #strays: Stray[] = []
  #isMissing = false
  #failures: Failure[] | undefined
  #run = 0
  readonly #wasOnDisk: boolean

  constructor(public specification: Specification) {
    this.#wasOnDisk = existsSync(specification.moduleId)
  }

  /** A custom pool may run what was never a file. */
  get isDeleted(): boolean {
    return this.#wasOnDisk && !existsSync(this.specification.moduleId)
  }

  get failures(): Failure[] {
    const { tree, specification } = this
    return (this.#failures ??= [
      ...(tree ? failuresIn(tree, specification.project) : []),
      ...(!tree || this.#isMissing ? [notRun(specification)] : []),
      ...this.#strayFailures(),
    ])
  }

  /** Takes the results of a file that has ended. */
  take(file: File, run: number): void {
    const isSameRun = run === this.#run
    this.#run = run
    this.#isMissing = false
    this.#failures = undefined
    if (!this.tree) return void (this.tree = file)
    const wasStoppedEarly = !isCollected(file) && file.result?.state !== 'fail'
    if (wasStoppedEarly) return
    const needsEarlier = isSameRun || walkTasks(file).some(task => task.unreached)
    const previous = this.tree
    this.tree = needsEarlier ? this.#merge(file, previous, isSameRun) : file
    if (!file.result?.errors?.length) this.#sound = undefined
    else if (!previous.result?.errors?.length) this.#sound = previous
  }

  /** Its project was loaded anew. Views of the old tree would still lead to the old one. */
  moveTo(specification: Specification): void {
    this.specification = specification
    this.tree &&= withEarlierResults(this.tree, new Map(), () => false)
    this.#failures = undefined
  }

  /** The run ended, and gave nothing for this file although nobody stopped it. */
  markMissing(): void {
    this.#isMissing = true
    this.#failures = undefined
  }

  /** Drops the unhandled errors whose suspects have all run again, now that this file has. */
  reviewStrays(file: File): void {
    if (this.#strays.length === 0 || !isCollected(file) || file.unreached) return
    const tasks = tasksByName(file)
    for (const { suspects } of this.#strays)
      for (const key of suspects) if (!tasks.get(key)?.unreached) suspects.delete(key)
    this.#strays = this.#strays.filter(({ suspects }) => suspects.size > 0)
    this.#failures = undefined
  }

  addStray(failure: Failure, running: Task): void {
    const tasks = tasksByName(running.file)
    const [key] = [...tasks].find(([, task]) => task === running)!
    this.#strays.push({ failure, key, suspects: suspectsOf(running, tasks) })
    this.#failures = undefined
  }

  #merge(file: File, previous: File, isSameRun: boolean): File {
    const earlier = new Map([...(this.#sound ? tasksByName(this.#sound) : []), ...tasksByName(previous)])
    return withEarlierResults(file, earlier, (before, task) => {
      // A file can be in one run twice, and then must pass both times.
      if (isSameRun && hasFailedItself(before) && !hasFailedItself(task)) return true
      const isMended = isFile(before) && !isCollected(before)
      return task.unreached !== undefined && before.unreached !== 'filtered' && !isMended
    })
  }

  #strayFailures(): Failure[] {
    if (this.#strays.length === 0) return []
    const tasks = tasksByName(this.tree!)
    const { project } = this.specification
    return this.#strays.map(({ failure, key }) => ({ ...failure, project, task: tasks.get(key) ?? this.tree }))
  }
}
