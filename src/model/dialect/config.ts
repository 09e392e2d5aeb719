import type { Differences } from './differences.js'

/** How configs, projects and commands are read. */
export interface ConfigBehaviours {
  /** The version that an instance reports. */
  version: string
  /** Whether the config file is also looked for in the folders above the root. */
  findsConfigAbove: boolean
}

export const configDifferences: Differences<ConfigBehaviours> = {
  version: ['4.1.12', '5.1.2'],
  findsConfigAbove: [true, false],
}
