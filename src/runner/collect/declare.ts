import type { TestContext } from '../../model/context.js'
import { parseFixtures } from '../fixtures/definition.js'
import { FixtureSet } from '../fixtures/fixture-set.js'
import { forwardParameter } from '../fixtures/parameters.js'
import { currentRun, getCurrentTest } from '../state.js'
import type { SuiteAPI, TestAPI } from '../types/api.js'
import { type Body, nameOf, parseArguments } from './arguments.js'
import { chain, type Flags } from './chain.js'
import { currentCollector, findCollector } from './collector.js'
import { addAroundAll, addSuiteHook, afterEach, aroundEach, beforeEach } from './hooks.js'
import { formatTitle, rowsOf } from './table.js'

const TEST_MODIFIERS = ['concurrent', 'sequential', 'skip', 'only', 'todo', 'fails']
const SUITE_MODIFIERS = ['concurrent', 'sequential', 'shuffle', 'skip', 'only', 'todo']

type Declare = (this: Flags, name: unknown, second?: unknown, third?: unknown) => unknown

/** Turns the user's body into that of one row. */
type BindRow = (body: Body, row: unknown, areAllArrays: boolean) => Body

const spreadRow: BindRow = (body, row, areAllArrays) => () => (areAllArrays ? body(...(row as unknown[])) : body(row))
const passRow: BindRow = (body, row) => () => body(row)
const passRowAndContext: BindRow = (body, row) =>
  forwardParameter((context: TestContext) => body(row, context), body, 1)

function declareRows(
  declare: Declare,
  flags: Flags,
  bind: BindRow,
): (table: unknown[], ...cells: unknown[]) => Declare {
  return (table, ...cells) => {
    const rows = rowsOf(table, cells)
    return (name, second, third) => {
      const { options, body } = parseArguments(second, third)
      const areAllArrays = rows.every(Array.isArray)
      rows.forEach((row, index) => {
        const title = formatTitle(nameOf(name), row, index)
        declare.call({ ...flags, each: true }, title, options, body && bind(body, row, areAllArrays))
      })
    }
  }
}

function afterCondition(flags: Flags, isSkipped: unknown): Flags {
  if (isSkipped) return { ...flags, skip: true }
  const { skip, ...others } = flags
  return skip && currentRun().runner.config.dialect.lastConditionDecides ? others : flags
}

/** What `test` and `describe` have in common. `members` adds the rest. */
function createDeclarer(
  modifiers: string[],
  declare: Declare,
  start: Flags,
  bindFor: BindRow,
  members?: (flags: Flags) => object,
): unknown {
  const withFlags = (flags: Flags): object => chain(modifiers, flags, build)
  const build = (flags: Flags): object => {
    const declareOne = (name: unknown, second?: unknown, third?: unknown): unknown =>
      declare.call(flags, name, second, third)
    const skipIf = (condition: unknown): unknown => withFlags(afterCondition(flags, condition))
    const tables = { each: declareRows(declare, flags, spreadRow), for: declareRows(declare, flags, bindFor) }
    const conditions = { skipIf, runIf: (condition: unknown) => skipIf(!condition) }
    return Object.assign(declareOne, tables, conditions, members?.(flags))
  }
  return withFlags(start)
}

function createSuiteApi(testApi: () => TestAPI): SuiteAPI {
  function declareSuite(this: Flags, name: unknown, second?: unknown, third?: unknown): unknown {
    if (getCurrentTest())
      throw new Error(
        'Calling the suite function inside test function is not allowed. ' +
          'It can be only called at the top level or inside another suite function.',
      )
    const { options, body } = parseArguments(second, third)
    return currentCollector().addSuite(nameOf(name), { ...options, ...this }, testApi(), body)
  }
  return createDeclarer(SUITE_MODIFIERS, declareSuite, {}, passRow) as SuiteAPI
}

function createTestApi(declare: Declare, start: Flags): TestAPI {
  const fixtures: FixtureSet = start.fixtures ?? new FixtureSet()
  const describe = createSuiteApi(() => api)
  const override = (...args: unknown[]): TestAPI => {
    fixtures.override(currentCollector().target, parseFixtures(args))
    return api
  }
  const shared = {
    override,
    scoped: override,
    beforeEach,
    afterEach,
    aroundEach,
    beforeAll: (listener: Body, timeout?: number) => addSuiteHook('beforeAll', listener, timeout, fixtures),
    afterAll: (listener: Body, timeout?: number) => addSuiteHook('afterAll', listener, timeout, fixtures),
    aroundAll: (listener: Body, timeout?: number) => addAroundAll(listener, timeout, fixtures),
  }
  const api = createDeclarer(TEST_MODIFIERS, declare, { ...start, fixtures }, passRowAndContext, flags => ({
    ...shared,
    extend: (...args: unknown[]) =>
      createTestApi(declare, { ...flags, fixtures: fixtures.extend(findCollector()?.target, parseFixtures(args)) }),
  })) as TestAPI
  // Not on the modifiers: libraries walk every chain of members, and these would multiply the walk.
  return Object.assign(api, { describe, suite: describe })
}

/**
 * Makes a function with all the members of `test`. `declare` gets the modifiers as `this`, and calls
 * `getCurrentSuite().task`.
 */
export function createTaskCollector(declare: (...args: any[]) => any): TestAPI {
  return createTestApi(declare, {})
}

function declareTest(this: Flags, name: unknown, second?: unknown, third?: unknown): void {
  if (getCurrentTest())
    throw new Error(
      'Calling the test function inside another test function is not allowed. ' +
        'Please put it inside "describe" or "suite" so it can be properly collected.',
    )
  const { options, body } = parseArguments(second, third)
  currentCollector().task(nameOf(name), { ...options, ...this, ...(body ? { handler: body } : { todo: true }) })
}

/** Declares a test. */
export const test: TestAPI = createTaskCollector(declareTest)

/** Another name for `test`. */
export const it: TestAPI = test

/** Declares a group of tests. */
export const describe: SuiteAPI = test.describe

/** Another name for `describe`. */
export const suite: SuiteAPI = describe
