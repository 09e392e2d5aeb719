import type { Differences } from './differences.js'

/** How `vi` behaves. */
export interface MockBehaviours {
  /** The default of `clearMocks`. */
  clearsMocks: boolean
}

export const mockDifferences: Differences<MockBehaviours> = {
  clearsMocks: [false, true],
}
