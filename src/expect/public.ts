// What `@vitest/expect` gives to those who write matchers.
import * as chai from 'chai'

export { chai }
export {
  Any,
  Anything,
  ArrayContaining,
  AsymmetricMatcher,
  isStandardSchema,
  ObjectContaining,
  SchemaMatching,
  StringContaining,
  StringMatching,
} from './asymmetric.js'
export { equals } from './equality/comparison.js'
export { isA, isAsymmetric, isError, ownKeys as getObjectKeys } from './equality/kinds.js'
export { getObjectSubset } from './equality/subset.js'
export {
  addCustomEqualityTesters,
  arrayBufferEquality,
  iterableEquality,
  sparseArrayEquality,
  subsetEquality,
  typeEquality,
} from './equality/testers.js'
export { customMatchers } from './matchers/predicates.js'
export { ChaiStyleAssertions, JestAsymmetricMatchers, JestChaiExpect, JestExtend } from './plugins.js'
export { getState, setState } from './state.js'

/** The key under which `globalThis` holds the shared `expect`. */
export const GLOBAL_EXPECT: unique symbol = Symbol.for('expect-global')
