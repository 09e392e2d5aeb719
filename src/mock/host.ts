import { TuttiError } from '../model/error.js'
import type { ModuleLoader } from '../model/module-loader.js'
import type { SerializedConfig } from '../model/serialized-config.js'

/** What `vi` needs from the place where the test file runs. */
export interface MockHost {
  /** The file's own copy, which `vi.setConfig` changes. */
  config: SerializedConfig
  modules: ModuleLoader
  metaEnv: Record<string, unknown>
}

let host: MockHost | undefined

export function setMockHost(next: MockHost): void {
  host = next
}

export function findHost(): MockHost | undefined {
  return host
}

export function currentHost(): MockHost {
  if (host) return host
  throw new TuttiError(
    'TUTTI_NO_RUN',
    'This part of `vi` works only in a test run. ' +
      'Use it in test files and setup files, and start them with the `tutti` command.',
  )
}
