import type { Awaitable } from '../model/basic-types.js'
import { createSideTable } from '../model/side-table.js'
import type { Test } from '../model/task.js'
import type { FixtureSet } from './fixtures/fixture-set.js'
import type { Lifetime } from './fixtures/lifetime.js'

// Taken early, since a test may stub the global.
const { AbortController } = globalThis

/** What the runner knows about a test beyond its plain data. */
export interface TestState {
  fixtures?: FixtureSet | undefined
  /** The body as the user wrote it. */
  handler?: Function
  /** The test-scoped fixtures of the current try. */
  lifetime?: Lifetime
  controller?: AbortController
  /** Stops the wait for the body. */
  interrupt?: (reason: unknown) => void
  /** Whether the handlers below are running, and so can be joined by no other. */
  isFinishing?: boolean
  onFailed: (() => Awaitable<unknown>)[]
  onFinished: (() => Awaitable<unknown>)[]
}

const states = createSideTable<Test, TestState>()

export function testStateOf(test: Test): TestState {
  let state = states.get(test)
  if (!state) states.set(test, (state = { onFailed: [], onFinished: [] }))
  return state
}

export function controllerOf(test: Test): AbortController {
  return (testStateOf(test).controller ??= new AbortController())
}

export function abortTest(test: Test, reason: Error): void {
  controllerOf(test).abort(reason)
}

/** Ends a test that is to count as skipped. */
export class SkipSignal extends Error {
  readonly code: string = 'VITEST_PENDING'
}

export function markSkipped(test: Test, note: string | undefined): void {
  test.result = { ...test.result, state: 'skip', note }
}
