import type { AsyncLocalStorage } from 'node:async_hooks'
import { probe } from './probes.js'

/** Whether a store stays enabled, through an async hook. From Node 24 on, it travels with its own chain of calls. */
export function storesUseHooks(Storage: typeof AsyncLocalStorage): boolean {
  const usesHooks = '_enable' in Storage.prototype
  probe('AsyncLocalStorage#_enable()', () => usesHooks || Number.parseInt(process.versions.node) >= 24)
  return usesHooks
}
