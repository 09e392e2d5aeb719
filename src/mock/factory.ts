import type { AsyncLocalStorage } from 'node:async_hooks'
import type { Awaitable, Namespace } from '../model/basic-types.js'

/** Gives the exports of a mocked module. */
export type ModuleMockFactory<Module = unknown> = (
  importOriginal: <T extends Module = Module>() => Promise<T>,
) => Awaitable<Partial<Module>>

const FACTORY_FAILED =
  '[vitest] There was an error when mocking a module. If you are using "vi.mock" factory, ' +
  'make sure there are no top level variables inside, since this call is hoisted to top of the file. ' +
  'Read more: https://vitest.dev/api/vi.html#vi-mock'

/** What loaders and `await` look for in any module. */
const PROBED_KEYS = new Set(['then', '__esModule'])

const { process, Proxy } = globalThis
let callers: AsyncLocalStorage<string[]> | undefined
let runningCount = 0

function stopTracking(): void {
  try {
    callers?.disable()
  } catch {
    // workerd cannot, and has no need to.
  }
}

/** A factory may never have settled. */
export function forgetFactories(): void {
  stopTracking()
  callers = undefined
  runningCount = 0
}

/** The ids of the modules whose factories led to the current call. A browser cannot tell, and gives none. */
export function enclosingFactories(): string[] {
  return callers?.getStore() ?? []
}

async function trace<T>(id: string, call: () => Awaitable<T>): Promise<{ value: T }> {
  const hooks = process?.getBuiltinModule?.('node:async_hooks')
  callers ??= hooks && new hooks.AsyncLocalStorage()
  runningCount++
  try {
    return { value: await (callers ? callers.run([...enclosingFactories(), id], call) : call()) }
  } finally {
    // Tracking slows every promise down.
    if (--runningCount === 0) stopTracking()
  }
}

function refuseMissingExports(exports: Namespace, path: string): Namespace {
  return new Proxy(exports, {
    get(target, key) {
      const value = target[key]
      if (value !== undefined || typeof key === 'symbol' || key in target || PROBED_KEYS.has(key)) return value
      throw new Error(
        `[vitest] No "${key}" export is defined on the "${path}" mock. Did you forget to return it from "vi.mock"?\n` +
          `If you need to partially mock a module, you can use "importOriginal" helper inside:\n\n` +
          `vi.mock(import("${path}"), async importOriginal => ({ ...await importOriginal(), ${key}: vi.fn() }))\n`,
      )
    },
  })
}

/** Runs a factory. `path` is what the user wrote. */
export async function callFactory(id: string, path: string, call: () => unknown): Promise<{ exports: Namespace }> {
  const { value } = await trace(id, call).catch((cause: unknown) => {
    throw new Error(FACTORY_FAILED, { cause })
  })
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(
      `[vitest] vi.mock("${path}", factory?: () => unknown) is not returning an object. ` +
        'Did you mean to return an object with a "default" key?',
    )
  }
  return { exports: refuseMissingExports(value as Namespace, path) }
}
