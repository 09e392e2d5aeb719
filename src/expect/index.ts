import * as chai from 'chai'

export { chai }
export { assert, should } from 'chai'
export { beginTest, createExpect, endTest, expect } from './create-expect.js'
export { configureExpect, type ExpectSettings } from './settings.js'
export { Snapshots } from './snapshot/composable.js'
export type * from './types/assertion.js'
export type * from './types/expect.js'
export type * from './types/matcher.js'
export type * from './types/mock-assertion.js'
export type * from './types/value-assertion.js'
export type { DiffOptions } from '../text/diff.js'
