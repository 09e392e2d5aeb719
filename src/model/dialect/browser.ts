import type { Differences } from './differences.js'

/** How Browser Mode behaves. */
export interface BrowserBehaviours {
  /** The port that the server of browser tests tries first, and the value of `defaultBrowserPort`. */
  browserPort: number
}

export const browserDifferences: Differences<BrowserBehaviours> = {
  browserPort: [63315, 23315],
}
