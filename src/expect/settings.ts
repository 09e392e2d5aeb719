import { packageDialect } from '../model/dialect/dialect.js'
import { config as chaiConfig } from 'chai'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { Test } from '../model/task.js'
import type { DiffOptions } from '../text/diff.js'

/** What `expect` needs from the harness. */
export interface ExpectSettings {
  /** The test that is running, if any. */
  currentTest: () => Test | undefined
  /** The path of the test file that is being collected or run. */
  testPath: () => string | undefined
  /** It is read at each use, so `vi.setConfig` may change it in place. */
  config: Pick<SerializedConfig, 'expect' | 'chaiConfig' | 'dialect'>
  /** The `diff` option, loaded if it named a module. */
  diffOptions: DiffOptions | undefined
  /** The name of the test environment, such as `jsdom`. */
  environment: string
  /** Called between the attempts of `expect.poll`. It does nothing unless timers are fake. */
  advanceFakeTimers: (milliseconds: number) => void
  /** Runs a check after the hooks of the test's current attempt. What it throws fails the attempt. */
  checkAtEnd: (test: Test, check: () => void) => void
  /** Notes a wait in the timeline of a test. `origin` has the stack of the place where it was written. */
  traceStep: (test: Test, name: string, origin: Error, wait: () => Promise<void>) => Promise<void>
  /** Shows a warning, once for each key in a test file. It does not use the console, which tests spy on. */
  warnOnce: (key: string, text: string) => void
}

export const settings: ExpectSettings = {
  currentTest: () => undefined,
  testPath: () => undefined,
  config: { expect: {}, chaiConfig: undefined, dialect: packageDialect },
  diffOptions: undefined,
  environment: 'node',
  advanceFakeTimers: () => {},
  checkAtEnd: () => {},
  traceStep: (_test, _name, _origin, wait) => wait(),
  warnOnce: (_key, text) => console.warn(text),
}

/** Connects `expect` to a run. Settings that are left out stay as they are. */
export function configureExpect(changes: Partial<ExpectSettings>): void {
  Object.assign(settings, changes)
  Object.assign(chaiConfig, changes.config?.chaiConfig)
}
