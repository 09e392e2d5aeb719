import type { AsyncLeak } from '../model/events.js'
import { captureStack, userFrames } from '../text/stack.js'
import { nextTurn } from './clock.js'
import { isRunning } from './node-internals/timer-state.js'

// These end by themselves, or belong to the worker.
const HARMLESS = new Set(
  `TickObject Microtask Immediate FSREQCALLBACK FSREQPROMISE WRITEWRAP SHUTDOWNWRAP PIPEWRAP TTYWRAP DNSCHANNEL ZLIB
  PerformanceObserver ELDHISTOGRAM RANDOMBYTESREQUEST SIGNREQUEST HTTPCLIENTREQUEST HTTPINCOMINGMESSAGE`.split(/\s+/),
)

interface Tracked {
  type: string
  stack: string
  resource: WeakRef<{ hasRef?: () => boolean }>
}

/** Follows the asynchronous resources that a file's own code starts. The result lists those that are still there. */
export function detectAsyncLeaks(filename: string, projectName: string): () => Promise<AsyncLeak[]> {
  const alive = new Map<number, Tracked>()
  const forget = (id: number): void => void alive.delete(id)
  const hook = process
    .getBuiltinModule('node:async_hooks')
    .createHook({
      init(id, type, _trigger, resource) {
        if (HARMLESS.has(type)) return
        const stack = captureStack(31, 'VITEST_DETECT_ASYNC_LEAKS')
        if (userFrames({ message: '', stack }).length > 0)
          alive.set(id, { type, stack, resource: new WeakRef(resource) })
      },
      destroy: forget,
      promiseResolve: forget,
    })
    .enable()

  return async () => {
    await nextTurn()
    hook.disable()
    return [...alive.values()]
      .filter(({ resource }) => isRunning(resource.deref() ?? {}) && resource.deref()?.hasRef?.() !== false)
      .map(({ type, stack }) => ({ type, stack, filename, projectName }))
  }
}
