import { assert, chai, expect } from '../expect/index.js'
import { defineValue } from '../mock/properties.js'
import { describe, it, suite, test } from '../runner/collect/declare.js'
import { afterAll, afterEach, aroundAll, aroundEach, beforeAll, beforeEach } from '../runner/collect/hooks.js'
import { onTestFailed, onTestFinished } from '../runner/context.js'
import { getCurrentTask } from '../runner/state.js'
import type { CurrentFile } from './current-file.js'
import { assertType, expectTypeOf } from './type-assertions.js'
import { vi } from './vi.js'
import type { WorkerGlobalState } from './worker-state.js'

export function installGlobals({ config, filepath, platform }: CurrentFile): void {
  const environment = { name: platform.environment ?? 'node', viteEnvironment: platform.viteEnvironment }
  const providedContext = platform.provided
  const state: WorkerGlobalState = {
    config,
    filepath,
    environment,
    providedContext,
    metaEnv: platform.metaEnv,
    ctx: { pool: config.pool, projectName: config.name ?? '', config, files: [{ filepath }], environment: { name: environment.name, options: config.environmentOptions ?? null }, providedContext },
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
