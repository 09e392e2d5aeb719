import { TEST_SYNTAX_ERROR } from '../../model/error.js'
import { epochNow, now, sleep } from '../../model/real-time.js'
import type { Retry, TaskResultAttempt, TaskState, Test } from '../../model/task.js'
import { failTask, guard, updateTask } from '../report.js'
import { currentRun, enterTask, leaveTask } from '../state.js'
import type { TryOptions } from '../types/runner.js'
import { tryTest } from './try-test.js'

function retryOptions(retry: Retry | undefined): Exclude<Retry, number> {
  return typeof retry === 'object' ? retry : { count: retry }
}

function deservesRetry(test: Test, retriesUsed: number): boolean {
  const { count = 0, condition } = retryOptions(test.retry)
  if (test.result!.state !== 'fail' || retriesUsed >= count || currentRun().isCancelled) return false
  const error = test.result!.errors?.at(-1)
  if (!condition || !error) return true
  return typeof condition === 'function' ? condition(error) : String(error.message).search(condition) !== -1
}

/** Turns a failure into a pass, which takes back the errors after the first `kept`, and a pass into a failure. */
function invertOutcome(test: Test, kept: number): void {
  const result = test.result!
  if (result.state === 'pass') return failTask(test, new Error('Expect test to fail'))
  if (result.state !== 'fail' || result.errors?.slice(kept).some(({ name }) => name === TEST_SYNTAX_ERROR)) return
  result.state = 'pass'
  if (kept === 0) delete result.errors
  else result.errors = result.errors?.slice(0, kept)
}

function outcomeOf({ result }: Test, earlierErrors: number): Pick<TaskResultAttempt, 'state' | 'errors'> {
  const { state, errors = [] } = result!
  if (state !== 'fail') return { state: state === 'pass' ? 'pass' : 'skip' }
  return { state, errors: errors.slice(earlierErrors) }
}

async function runAttempt(test: Test, options: TryOptions): Promise<void> {
  const [startTime, start] = [epochNow(), now()]
  const earlierErrors = test.result!.errors?.length ?? 0
  await tryTest(test, options)
  if (test.fails && currentRun().runner.config.dialect.invertsEachAttempt) invertOutcome(test, earlierErrors)
  const place = { retryIndex: options.retry, repeatIndex: options.repeats }
  const attempt = { ...outcomeOf(test, earlierErrors), duration: now() - start, startTime, ...place }
  ;(test.result!.attempts ??= []).push(attempt)
}

function leaveRetryToHost(test: Test, delay = 0): TaskState {
  if (currentRun().retriesUsed !== undefined) test.result!.freshRetryDelay = delay
  else failTask(test, new Error('The test was not retried: "retry.fresh" needs a pool of workers, such as "forks".'))
  return 'fail'
}

async function runWithRetries(test: Test, repeats: number): Promise<TaskState> {
  const { delay, fresh = retryOptions(currentRun().runner.config.retry).fresh } = retryOptions(test.retry)
  for (let retry = currentRun().retriesUsed ?? 0; ; retry++) {
    await runAttempt(test, { retry, repeats })
    if (!deservesRetry(test, retry)) return test.result!.state
    if (fresh) return leaveRetryToHost(test, delay)
    test.result!.state = 'run'
    test.result!.retryCount!++
    updateTask('test-retried', test)
    if (delay) await sleep(delay)
    if (test.result!.state !== 'run') return test.result!.state
  }
}

/** A test that failed in any round has failed. */
async function runRounds(test: Test): Promise<void> {
  let hasFailed = false
  for (let round = 0; round <= (test.repeats ?? 0); round++) {
    test.result!.repeatCount = round
    const state = await runWithRetries(test, round)
    hasFailed ||= state === 'fail'
    if (state === 'skip' || currentRun().isCancelled) break
  }
  if (hasFailed) test.result!.state = 'fail'
}

/** For a dialect that inverts only the end result. The last attempt is the one that shows it. */
function invertAllAttempts(test: Test): void {
  const { errors, attempts } = test.result!
  invertOutcome(test, 0)
  const last = attempts?.at(-1)
  if (last) Object.assign(last, { errors: undefined }, outcomeOf(test, errors?.length ?? 0))
}

async function execute(test: Test): Promise<void> {
  const start = now()
  test.result = { state: 'run', startTime: epochNow(), retryCount: currentRun().retriesUsed ?? 0 }
  updateTask('test-prepare', test)
  await guard(test, () => runRounds(test))
  if (test.result.state === 'skip') {
    test.mode = 'skip'
    test.result = { state: 'skip', note: test.result.note, attempts: test.result.attempts }
  } else if (test.fails && !currentRun().runner.config.dialect.invertsEachAttempt) {
    invertAllAttempts(test)
  }
  test.result.duration = now() - start
  const heap = currentRun().host.heapUsed()
  if (heap !== undefined) test.result.heap = heap
}

export async function runTest(test: Test): Promise<void> {
  const run = currentRun()
  const { runner } = run
  enterTask(test)
  await guard(test, () => runner.onBeforeRunTask?.(test))
  if (run.isCancelled && test.mode === 'run') {
    test.mode = 'skip'
    test.result = { state: 'skip' }
  }
  // A test can have failed before it starts: for `.only` where that is refused.
  if (test.mode === 'run' && test.result?.state !== 'fail') {
    await execute(test)
    await guard(test, () => runner.onAfterRunTask?.(test))
  } else {
    updateTask('test-prepare', test)
  }
  leaveTask(test)
  updateTask('test-finished', test)
  if (test.result?.state === 'fail' && test.result.freshRetryDelay === undefined) await run.host.testFailed()
}
