import type * as api from './dist/types/entries/index.js'

declare global {
  let suite: typeof api.suite
  let describe: typeof api.describe
  let test: typeof api.test
  let it: typeof api.it
  let beforeAll: typeof api.beforeAll
  let afterAll: typeof api.afterAll
  let aroundAll: typeof api.aroundAll
  let beforeEach: typeof api.beforeEach
  let afterEach: typeof api.afterEach
  let aroundEach: typeof api.aroundEach
  let onTestFailed: typeof api.onTestFailed
  let onTestFinished: typeof api.onTestFinished
  let expect: typeof api.expect
  let assert: typeof api.assert
  let chai: typeof api.chai
  let expectTypeOf: typeof api.expectTypeOf
  let assertType: typeof api.assertType
  let vi: typeof api.vi
  let vitest: typeof api.vi
}
