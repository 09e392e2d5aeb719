import { assert, chai, expect } from '../expect/index.js'
import { defineValue } from '../mock/properties.js'
import type { SerializedConfig } from '../model/serialized-config.js'
import type { Task } from '../model/task.js'
import { describe, it, suite, test } from '../runner/collect/declare.js'
import { afterAll, afterEach, aroundAll, aroundEach, beforeAll, beforeEach } from '../runner/collect/hooks.js'
import { onTestFailed, onTestFinished } from '../runner/context.js'
import { getCurrentTask } from '../runner/state.js'
import type { CurrentFile } from './current-file.js'
import { assertType, expectTypeOf } from './type-assertions.js'
import { vi } from './vi.js'

/** What `globalThis.__vitest_worker__` holds. Packages read it to learn where they run. */
export interface WorkerGlobalState {
  /** The config of the project, with the changes of `vi.setConfig`. */
  config: SerializedConfig
  /** The path of the test file. */
  filepath?: string
  /** The test, suite or file that is running. */
  current?: Task | undefined
  /** The test environment. */
  environment: { name: string, viteEnvironment?: string }
  /** The object behind `import.meta.env`. */
  metaEnv: Record<string, any>
  /** The values of `inject`. */
  providedContext: Record<string, any>
  /** What the worker was asked to run. */
  ctx: { pool: string, projectName: string, config: SerializedConfig, files: { filepath: string }[], environment: { name: string }, providedContext: Record<string, any> }
}

export function installGlobals({ config, filepath, platform }: CurrentFile): void {
  const environment = { name: platform.environment ?? 'node', viteEnvironment: platform.viteEnvironment }
  const providedContext = platform.provided
  const state: WorkerGlobalState = {
    config,
    filepath,
    environment,
    providedContext,
    metaEnv: platform.metaEnv,
    ctx: { pool: config.pool, projectName: config.name ?? '', config, files: [{ filepath }], environment, providedContext },
    get current() {
      return getCurrentTask()
    },
  }
  defineValue(globalThis, '__vitest_worker__', state, false)
  defineValue(globalThis, Symbol.for('expect-global'), expect, false)
  if (!config.globals) return
  Object.assign(globalThis, {
    suite, test, describe, it, chai, expect, assert, expectTypeOf, assertType, vitest: vi, vi,
    beforeAll, afterAll, beforeEach, afterEach, aroundEach, aroundAll, onTestFinished, onTestFailed,
  })
}
