import type { Task } from '../../model/task.js'
import { attempt, type Deadline, hookDeadline } from '../attempt.js'
import { assertFunction } from '../context.js'
import type { FixtureSet } from '../fixtures/fixture-set.js'
import { withSuiteFixtures, withTestFixtures } from '../fixtures/provide.js'
import { runAroundHook } from '../run/around.js'
import type {
  AfterAllListener,
  AfterEachListener,
  AroundAllListener,
  AroundEachListener,
  BeforeAllListener,
  BeforeEachListener,
} from '../types/hooks.js'
import { currentCollector } from './collector.js'

function declare(name: string, listener: unknown, timeout: number | undefined): Deadline {
  assertFunction(listener, `"${name}" callback`)
  return hookDeadline(timeout)
}

/** A function that a hook returns is its cleanup, and has the same timeout. */
async function attemptHook(task: Task, deadline: Deadline, work: () => unknown): Promise<unknown> {
  const cleanup = await attempt(task, deadline, work)
  return typeof cleanup === 'function' ? () => attempt(task, deadline, () => cleanup()) : undefined
}

export function addSuiteHook(
  name: 'beforeAll' | 'afterAll',
  listener: BeforeAllListener<any>,
  timeout: number | undefined,
  fixtures?: FixtureSet,
): void {
  const deadline = declare(name, listener, timeout)
  currentCollector().on(name, suite =>
    attemptHook(suite, deadline, () =>
      withSuiteFixtures({ name, suite, fixtures, listener, parameter: 0 }, context => listener(context, suite)),
    ),
  )
}

export function addAroundAll(
  listener: AroundAllListener<any>,
  timeout: number | undefined,
  fixtures?: FixtureSet,
): void {
  const name = 'aroundAll'
  const deadline = declare(name, listener, timeout)
  currentCollector().on(name, (runSuite, suite) =>
    runAroundHook(suite, name, deadline, runSuite, run =>
      withSuiteFixtures({ name, suite, fixtures, listener, parameter: 1 }, context => listener(run, context, suite)),
    ),
  )
}

function addTestHook(
  name: 'beforeEach' | 'afterEach',
  listener: BeforeEachListener<any>,
  timeout: number | undefined,
): void {
  const deadline = declare(name, listener, timeout)
  currentCollector().on(name, (context, suite) =>
    attemptHook(context.task, deadline, () =>
      withTestFixtures(context.task, listener, 0, () => listener(context, suite)),
    ),
  )
}

/** Runs once before the tests of the current suite. A function that it returns runs after them. */
export function beforeAll<Extra = object>(listener: BeforeAllListener<Extra>, timeout?: number): void {
  addSuiteHook('beforeAll', listener, timeout)
}

/** Runs once after the tests of the current suite. */
export function afterAll<Extra = object>(listener: AfterAllListener<Extra>, timeout?: number): void {
  addSuiteHook('afterAll', listener, timeout)
}

/**
 * Wraps the current suite and its hooks. The timeout applies to the part before `runSuite`, and again to the part
 * after.
 */
export function aroundAll<Extra = object>(listener: AroundAllListener<Extra>, timeout?: number): void {
  addAroundAll(listener, timeout)
}

/** Runs before each test of the current suite. A function that it returns runs after that test. */
export function beforeEach<Extra = object>(listener: BeforeEachListener<Extra>, timeout?: number): void {
  addTestHook('beforeEach', listener, timeout)
}

/** Runs after each test of the current suite. */
export function afterEach<Extra = object>(listener: AfterEachListener<Extra>, timeout?: number): void {
  addTestHook('afterEach', listener, timeout)
}

/**
 * Wraps each test of the current suite and its hooks. The timeout applies to the part before `runTest`, and again to
 * the part after.
 */
export function aroundEach<Extra = object>(listener: AroundEachListener<Extra>, timeout?: number): void {
  const deadline = declare('aroundEach', listener, timeout)
  currentCollector().on('aroundEach', (runTest, context, suite) =>
    runAroundHook(context.task, 'aroundEach', deadline, runTest, run =>
      withTestFixtures(context.task, listener, 1, () => listener(run, context as never, suite)),
    ),
  )
}
