import type { TestModule } from '../../api/reported-tasks.js'
import type { RunFailure, Verdict } from '../../api/run-types.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import { remember } from '../../model/remember.js'
import type { PageFailure, PageRun, PageVerdict } from '../../model/results-page.js'
import { describeError } from './describe-error.js'

/** Whether a failure is the error of a test or a suite, which shows it. */
function isShownByTask({ entity, error }: RunFailure): boolean {
  return entity?.task.result?.errors?.includes(error) ?? false
}

/** By the id of a module, the failures that fail it although none of its tasks has failed with them. */
export function failuresBesideTasks({ failures }: Verdict): Map<string, RunFailure[]> {
  const byModule = new Map<string, RunFailure[]>()
  for (const failure of failures) {
    const { entity, kind } = failure
    if (entity && kind !== 'not-run' && !isShownByTask(failure))
      remember(byModule, entity.task.file.id, () => []).push(failure)
  }
  return byModule
}

export function describeVerdict(vitest: Vitest, { ok, failures }: Verdict): PageVerdict {
  const describe = ({ kind, error, entity, specification }: RunFailure): PageFailure => ({
    kind,
    error: describeError(vitest, error),
    taskId: entity?.id ?? specification?.taskId,
  })
  return {
    ok,
    isIncomplete: !ok && failures.every(({ kind }) => kind === 'not-run'),
    failures: failures.filter(failure => !isShownByTask(failure)).map(describe),
  }
}

export function describeEndedRun(
  vitest: Vitest,
  modules: ReadonlyArray<TestModule>,
  status: TestRunEndReason,
  startTime: number,
): PageRun {
  const { state } = vitest
  const errors = state.getUnhandledErrors().map(error => describeError(vitest, error))
  const ignored = vitest.config.dangerouslyIgnoreUnhandledErrors ? errors : undefined
  const duration = state.blobs?.executionTimes.reduce((sum, time) => sum + time, 0) ?? Date.now() - startTime
  return { status, startTime, duration, errors, ignored, moduleIds: modules.map(module => module.id) }
}
