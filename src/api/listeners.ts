import type { Awaitable } from '../model/basic-types.js'
import type { CancelReason } from '../model/events.js'
import type { TestSpecification } from './test-specification.js'

/** Called before the config is loaded again. */
export type OnServerRestartHandler = (reason?: string) => Awaitable<unknown>

/** Called before files run again. */
export type OnTestsRerunHandler = (testFiles: TestSpecification[]) => Awaitable<unknown>

/** The handlers that were added to an instance. They outlive a restart. */
export class Listeners {
  readonly restart = new Set<OnServerRestartHandler>()
  readonly rerun = new Set<OnTestsRerunHandler>()
  readonly cancel = new Set<(reason: CancelReason) => Awaitable<unknown>>()
  readonly close = new Set<() => Awaitable<unknown>>()
  readonly watchFilters = new Set<(specification: TestSpecification) => boolean>()
}
