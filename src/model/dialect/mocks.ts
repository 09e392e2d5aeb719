import type { Differences } from './differences.js'

/** How `vi` and the environments behave. */
export interface MockBehaviours {
  /** The default of `clearMocks`. */
  clearsMocks: boolean
  /** Whether `vi.mock`, `vi.unmock` or `vi.hoisted` below the top level of a module is an error, and not hoisted. */
  refusesNestedHoisting: boolean
  /** Whether the instances of a mock are instances of whichever class implements it now, until `mockReset`. */
  mocksFollowTheirClass: boolean
  /** Whether `vi.setSystemTime` without fake timers moves `Temporal.Now` as well as `Date`. */
  systemTimeMovesTemporal: boolean
  /** Whether fake timers throw when they get both `toFake` and `toNotFake`, and do not just go by `toFake`. */
  refusesToFakeWithToNotFake: boolean
  /** Whether assigning a global such as `innerWidth` in a DOM environment also changes the library's own window. */
  assignsToWindow: boolean
  /** What `populateGlobal(…).originals` holds for each global that was replaced. */
  originalGlobals: 'values' | 'descriptors'
}

export const mockDifferences: Differences<MockBehaviours> = {
  clearsMocks: [false, true],
  refusesNestedHoisting: [false, true],
  mocksFollowTheirClass: [false, true],
  systemTimeMovesTemporal: [false, true],
  refusesToFakeWithToNotFake: [false, true],
  assignsToWindow: [false, true],
  originalGlobals: ['values', 'descriptors'],
}
