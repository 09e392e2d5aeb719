import type { RunFailure } from '../api/run-types.js'
import type { Vitest } from '../api/vitest.js'
import type { SerializedError } from '../model/error.js'
import type { FailureKind } from '../model/outcome.js'

const HEADINGS: Partial<Record<FailureKind, string>> = {
  'threshold': 'Missed Threshold',
  'flaky': 'Flaky Test',
  'not-run': 'Not Run',
}

/** The failures of one kind in the run that is being reported. */
export function failuresOfRun(vitest: Vitest, kind: FailureKind): RunFailure[] {
  return vitest.outcome()?.failures.filter(failure => failure.kind === kind) ?? []
}

/**
 * What fails the run although no task and no unhandled error shows it, each with a heading as its `type`. Files that
 * did not run are left out where another failure explains that, as after `bail` or a failed global setup.
 */
export function hiddenErrors(vitest: Vitest): SerializedError[] {
  const { failures = [], reason } = vitest.outcome() ?? {}
  const isStopped = reason === 'interrupted' || failures.some(({ kind }) => kind === 'setup')
  const isExplained = isStopped && failures.some(({ kind }) => kind !== 'not-run')
  const hidden = [
    ...failuresOfRun(vitest, 'threshold'),
    ...failuresOfRun(vitest, 'flaky'),
    ...(isExplained ? [] : failuresOfRun(vitest, 'not-run')),
  ]
  return hidden.map(({ kind, error }) => ({ ...error, type: HEADINGS[kind] }))
}

/** The errors that a report must show beside its tasks, so that it is green only if the run is. */
export function errorsBesideTasks(vitest: Vitest, unhandled: ReadonlyArray<SerializedError>): SerializedError[] {
  const failing = new Set(vitest.outcome()?.failures.map(({ error }) => error))
  const counts = (error: SerializedError): boolean =>
    !vitest.config.dangerouslyIgnoreUnhandledErrors || failing.has(error)
  return [...unhandled.filter(counts), ...hiddenErrors(vitest)]
}
