import type { Audience, HookTurn, RunEnd, Waiting } from '../../engine/audience.js'
import type { Specification } from '../../engine/project.js'
import type { TestArtifact } from '../../model/artifact.js'
import type { UserConsoleLog } from '../../model/events.js'
import type { TaskEventPack, TaskResultPack } from '../../model/pool-rpc.js'
import { remember } from '../../model/remember.js'
import type { File, Task, Test } from '../../model/task.js'
import type { TestCase, TestModule } from '../reported-tasks.js'
import type { ReportedEntity, RunState } from '../run-state.js'
import type { TestSpecification } from '../test-specification.js'
import type { ReporterHub } from './reporter-hub.js'
import type { ReportedHookContext } from './reporter.js'

/** Calls `next` once `first` is over, also if that failed. It waits only if either does. */
function andThen(first: Waiting, next: () => Waiting): Waiting {
  return first ? first.finally(next) : next()
}

/** Turns what the engine says of raw tasks into the hooks of reporters. */
export class ReporterAudience implements Audience {
  /** Both hooks of a turn get the same object. */
  readonly #contexts = new WeakMap<HookTurn, ReportedHookContext>()

  /** `initialize` calls `onInit`, unless the reporters have heard it. */
  constructor(
    private readonly hub: ReporterHub,
    private readonly state: RunState,
    private readonly initialize: () => Waiting,
  ) {}

  get wantsUpdates(): boolean {
    return this.hub.has('onTaskUpdate')
  }

  runBegan(specifications: readonly Specification[]): Waiting {
    return andThen(this.initialize(), () => this.hub.report('onTestRunStart', specifications as TestSpecification[]))
  }

  queued(file: File): Waiting {
    return this.hub.report('onTestModuleQueued', this.#view(file))
  }

  collected(file: File): Waiting {
    const { hub } = this
    return andThen(hub.report('onTestModuleCollected', this.#view(file)), () => hub.report('onCollected', [file]))
  }

  began(task: Task): Waiting {
    const entity = this.#view(task)
    if (entity.type === 'test') return this.hub.report('onTestCaseReady', entity)
    if (entity.type === 'suite') return this.hub.report('onTestSuiteReady', entity)
    return this.hub.report('onTestModuleStart', entity)
  }

  hooksBegan(turn: HookTurn): Waiting {
    return this.hub.report('onHookStart', this.#contextOf(turn))
  }

  hooksEnded(turn: HookTurn): Waiting {
    return this.hub.report('onHookEnd', this.#contextOf(turn))
  }

  inspectorOpened(file: File, url: string): Waiting {
    return this.hub.report('onInspectorOpen', url, this.#view(file))
  }

  logged(log: UserConsoleLog): Waiting {
    return this.hub.report('onUserConsoleLog', log)
  }

  recorded(test: Test, artifact: TestArtifact): Waiting {
    const testCase = this.#view<TestCase>(test)
    if (artifact.type === 'internal:benchmark')
      return this.hub.report('onTestCaseBenchmark', testCase, artifact.benchmark)
    if (artifact.type !== 'internal:annotation') return this.hub.report('onTestCaseArtifactRecord', testCase, artifact)
    return this.hub.report('onTestCaseAnnotate', testCase, artifact.annotation)
  }

  updated(packs: TaskResultPack[], steps: TaskEventPack[]): Waiting {
    return this.hub.report('onTaskUpdate', packs, steps)
  }

  ended(task: Task): Waiting {
    const entity = this.#view(task)
    if (entity.type === 'test') return this.hub.report('onTestCaseResult', entity)
    if (entity.type === 'suite') return this.hub.report('onTestSuiteResult', entity)
    return this.hub.report('onTestModuleEnd', entity)
  }

  runEnded({ files, errors, reason, coverage }: RunEnd): Waiting {
    const { hub } = this
    const modules = files.map(file => this.#view<TestModule>(file))
    const covered = coverage ? hub.report('onCoverage', coverage) : undefined
    const ended = andThen(covered, () => hub.report('onTestRunEnd', modules, errors, reason))
    return andThen(ended, () => hub.report('onFinished', files, errors, coverage))
  }

  coverageReported(): Waiting {
    return this.hub.report('onFinishedReportCoverage')
  }

  #contextOf(turn: HookTurn): ReportedHookContext {
    return remember(
      this.#contexts,
      turn,
      () => ({ name: turn.name, entity: this.#view(turn.task) }) as ReportedHookContext,
    )
  }

  #view<Entity extends ReportedEntity = ReportedEntity>(task: Task): Entity {
    return this.state.getReportedEntity(task) as Entity
  }
}
