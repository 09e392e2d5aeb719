import { defineValue } from '../mock/properties.js'
import { getCurrentTask, onRunCancelled } from '../runner/state.js'
import type { CurrentFile } from './current-file.js'
import * as api from './public-api.js'
import type { WorkerGlobalState } from './worker-state.js'

const GLOBAL_NAMES = [
  'suite',
  'test',
  'describe',
  'it',
  'chai',
  'expect',
  'assert',
  'expectTypeOf',
  'assertType',
  'vitest',
  'vi',
  'beforeAll',
  'afterAll',
  'beforeEach',
  'afterEach',
  'aroundEach',
  'aroundAll',
  'onTestFinished',
  'onTestFailed',
] as const

export function installGlobals({ config, filepath, platform }: CurrentFile): void {
  const environment = { name: platform.environment ?? 'node', viteEnvironment: platform.viteEnvironment }
  const providedContext = platform.provided
  const state: WorkerGlobalState = {
    config,
    filepath,
    environment,
    providedContext,
    metaEnv: platform.metaEnv,
    ...(platform.dependencies && { dependencies: platform.dependencies }),
    ctx: {
      pool: config.pool,
      projectName: config.name ?? '',
      config,
      files: [{ filepath }],
      environment: { name: environment.name, options: config.environmentOptions ?? null },
      providedContext,
      metaEnv: platform.metaEnv,
    },
    metaDefines: platform.metaDefines,
    durations: platform.durations ?? { environment: 0, prepare: 0, fetch: 0 },
    // A function of its own for each file, which may leave properties on it.
    onCancel: listener => onRunCancelled(listener),
    get current() {
      return getCurrentTask()
    },
  }
  // Packages that cannot import the runner find it through these.
  defineValue(globalThis, '__vitest_worker__', state, false)
  defineValue(globalThis, '__vitest_index__', api, false)
  defineValue(globalThis, Symbol.for('expect-global'), api.expect, false)
  if (config.globals) for (const name of GLOBAL_NAMES) defineValue(globalThis, name, api[name])
}
