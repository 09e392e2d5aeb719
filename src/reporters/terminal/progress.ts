import { relative } from 'pathe'
import { formatTime, projectLabel, summaryRow } from '../../api/printing/layout.js'
import type { TestCase, TestModule, TestSuite } from '../../api/reported-tasks.js'
import type { TestSpecification } from '../../api/test-specification.js'
import type { Vitest } from '../../api/vitest.js'
import { colors } from '../../text/colors.js'
import { emptyTally, outcomeOf, printTally } from './totals.js'

type Entity = TestCase | TestSuite | TestModule

interface RunningModule {
  module: TestModule
  startTime: number
  total: number | undefined
  done: number
  /** The tests and hooks that are running. */
  steps: Map<Entity, { name: string; startTime: number }>
}

const WIDEST_BAR = 30

/** How far a run has come, as the lines of the live summary. */
export class Progress {
  readonly #startTime = performance.now()
  readonly #running = new Map<string, RunningModule>()
  /** The share of the work that each unfinished file stands for, from its duration in the last run. */
  readonly #weights = new Map<string, number>()
  readonly #totalWeight: number
  readonly #files = emptyTally()
  readonly #tests = emptyTally()

  constructor(
    private readonly vitest: Vitest,
    specifications: ReadonlyArray<TestSpecification>,
  ) {
    const recorded = specifications.map(
      ({ project, moduleId }) =>
        vitest.cache.getFileTestResults(`${project.name}:${relative(vitest.config.root, moduleId)}`)?.duration,
    )
    const known = recorded.filter(duration => duration !== undefined)
    const usual = known.length > 0 ? known.reduce((sum, duration) => sum + duration) / known.length : 0
    // Even a file whose tests take no time has to be loaded.
    for (const [index, { taskId }] of specifications.entries())
      this.#weights.set(taskId, (recorded[index] ?? usual) + 5)
    this.#totalWeight = this.#weightLeft()
    this.#files.total = specifications.length
  }

  moduleQueued(module: TestModule): void {
    this.#running.set(module.id, { module, startTime: performance.now(), total: undefined, done: 0, steps: new Map() })
  }

  moduleCollected(module: TestModule): void {
    const total = [...module.children.allTests()].length
    const running = this.#runningFor(module)
    if (running) running.total = total
    this.#tests.total += total
  }

  stepStarted(entity: Entity, name: string): void {
    this.#runningFor(entity)?.steps.set(entity, { name, startTime: performance.now() })
  }

  stepEnded(entity: Entity): void {
    this.#runningFor(entity)?.steps.delete(entity)
  }

  testEnded(test: TestCase): void {
    const running = this.#runningFor(test)
    if (running) running.done++
    this.stepEnded(test)
    this.#tests[outcomeOf(test.task) ?? 'skipped']++
  }

  moduleEnded(module: TestModule): void {
    this.#running.delete(module.id)
    this.#weights.delete(module.id)
    this.#files[outcomeOf(module.task) ?? 'skipped']++
  }

  lines(): string[] {
    return [
      '',
      ...[...this.#running.values()].flatMap(running => this.#moduleLines(running)),
      '',
      summaryRow('Test Files', printTally(this.#files)),
      summaryRow('Tests', printTally(this.#tests)),
      summaryRow('Progress', this.#bar()),
    ]
  }

  #runningFor(entity: Entity): RunningModule | undefined {
    return this.#running.get(entity.task.file.id)
  }

  #weightLeft(): number {
    return [...this.#weights.values()].reduce((sum, weight) => sum + weight, 0)
  }

  #moduleLines({ module, total, done, steps }: RunningModule): string[] {
    const { yellow, bold, dim } = colors()
    const now = performance.now()
    const slow = [...steps.values()].filter(step => now - step.startTime > module.project.config.slowTestThreshold)
    return [
      ` ${bold(yellow('❯'))} ${projectLabel(module.project)}${module.relativeModuleId} ` +
        dim(total === undefined ? '[loading]' : `${done}/${total}`),
      ...slow.slice(0, 3).map(step => `   ${dim('└')} ${step.name} ${yellow(formatTime(now - step.startTime))}`),
    ]
  }

  #bar(): string {
    const { green, dim } = colors()
    const now = performance.now()
    let done = this.#totalWeight - this.#weightLeft()
    for (const [id, { startTime }] of this.#running)
      done += Math.min(now - startTime, (this.#weights.get(id) ?? 0) * 0.9)
    const [share, elapsed] = [this.#totalWeight > 0 ? done / this.#totalWeight : 0, now - this.#startTime]
    const width = Math.max(5, Math.min(WIDEST_BAR, this.vitest.logger.getColumns() - 45))
    const filled = Math.floor(share * width)
    const left =
      share > 0.02 && elapsed > 500 ? `, about ${Math.ceil((elapsed * (1 - share)) / share / 1000)}s left` : ''
    const bar = green('█'.repeat(filled)) + dim('░'.repeat(width - filled))
    return `${bar} ${Math.floor(share * 100)}% ${dim(`${(elapsed / 1000).toFixed(1)}s${left}`)}`
  }
}
