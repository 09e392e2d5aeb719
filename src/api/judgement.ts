import type { Failure, Outcome } from '../engine/outcome.js'
import { Standing } from '../engine/standing.js'
import type { TestRun } from '../engine/test-run.js'
import type { FailureKind } from '../model/outcome.js'
import { serializeError } from '../text/serialize-error.js'
import { type TestModule, viewOf } from './reported-tasks.js'
import type { RunState } from './run-state.js'
import type { RunFailure, RunOutcome, Verdict } from './run-types.js'
import type { TestProject } from './test-project.js'
import type { TestSpecification } from './test-specification.js'

function viewOfFailure({ kind, error, task, project, specification }: Failure): RunFailure {
  return {
    kind,
    error,
    ...(task && { entity: viewOf(task, project as TestProject) }),
    ...(specification && { specification: specification as TestSpecification }),
  }
}

export function viewOfOutcome({ ok, reason, failures, files }: Outcome, state: RunState): RunOutcome {
  const testModules = files.map(file => state.getReportedEntity(file) as TestModule)
  return { ok, reason, failures: failures.map(viewOfFailure), testModules, unhandledErrors: state.getUnhandledErrors() }
}

/** Where every failure of an instance ends up: in an outcome, in the standing verdict, and in the exit code. */
export class Judgement {
  readonly standing = new Standing()
  /** The outcome of the latest run that has one. */
  latest: RunOutcome | undefined
  /** The run whose turn it is. */
  current: TestRun | undefined

  constructor(private readonly ownsProcess: boolean) {}

  get verdict(): Verdict {
    const failures = this.standing.failures.map(viewOfFailure)
    return { ok: failures.length === 0, failures }
  }

  get modules(): TestModule[] {
    const { files } = this.standing
    return files.flatMap(({ tree, specification }) => (tree ? viewOf(tree, specification.project as TestProject) : []))
  }

  /** What the handler throws goes to `onError`, and changes no verdict. */
  subscribe(handler: (verdict: Verdict) => void, onError: (error: unknown) => void): () => void {
    const listener = (): void => void (async () => handler(this.verdict))().catch(onError)
    this.standing.listeners.add(listener)
    return () => void this.standing.listeners.delete(listener)
  }

  /** The one place that sets the exit code. A later success does not take it back. */
  conclude({ ok }: Pick<Outcome, 'ok'>): void {
    if (!ok && this.ownsProcess) process.exitCode = 1
  }

  /** Takes a failure that belongs to no run. */
  failOutsideRuns(kind: FailureKind, thrown: unknown): void {
    this.conclude({ ok: false })
    this.standing.add({ kind, error: serializeError(thrown) })
  }

  /** Takes a failure that belongs to the current run, if there is one. */
  fail(kind: FailureKind, thrown: unknown): void {
    if (this.current) this.current.fail({ kind, error: serializeError(thrown) })
    else this.failOutsideRuns(kind, thrown)
  }
}
