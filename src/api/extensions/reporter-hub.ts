import type { Waits } from '../../engine/waits.js'
import { isThenable } from '../../model/kinds.js'
import { EventStream } from './event-stream.js'
import type { Reporter, VitestEvent } from './reporter.js'

/** What a reporter's hook is called with. */
export type HookArguments<Hook extends keyof Reporter> = Parameters<NonNullable<Reporter[Hook]>>

/** The names that each hook's arguments have in its event. The legacy hooks have no event. */
const FIELDS: { [Hook in keyof Reporter]?: string[] } = {
  onInit: ['vitest'],
  onBrowserInit: ['project'],
  onTestRunStart: ['specifications'],
  onTestModuleQueued: ['testModule'],
  onTestModuleCollected: ['testModule'],
  onTestModuleStart: ['testModule'],
  onTestModuleEnd: ['testModule'],
  onTestSuiteReady: ['testSuite'],
  onTestSuiteResult: ['testSuite'],
  onTestCaseReady: ['testCase'],
  onTestCaseResult: ['testCase'],
  onHookStart: ['context'],
  onHookEnd: ['context'],
  onTestCaseAnnotate: ['testCase', 'annotation'],
  onTestCaseBenchmark: ['testCase', 'benchmark'],
  onTestCaseArtifactRecord: ['testCase', 'artifact'],
  onUserConsoleLog: ['log'],
  onCoverage: ['coverage'],
  onTestRunEnd: ['testModules', 'unhandledErrors', 'reason'],
  onWatcherStart: ['files', 'errors'],
  onWatcherRerun: ['files', 'trigger'],
  onTestRemoved: ['trigger'],
  onServerRestart: ['reason'],
  onConfigError: ['error'],
  onInspectorOpen: ['url', 'testModule'],
  onProcessTimeout: [],
}

function eventOf(hook: keyof Reporter, args: unknown[]): VitestEvent | undefined {
  const fields = FIELDS[hook]?.map((name, index) => [name, args[index]])
  return fields && { type: hook[2].toLowerCase() + hook.slice(3), ...Object.fromEntries(fields) }
}

/** Calls a hook on every reporter, and gives it to every reader of `events()`. */
export class ReporterHub {
  reporters: Reporter[] = []
  readonly #streams = new Set<EventStream<VitestEvent>>()
  /** Whether the current reporters have heard `onInit`. */
  isInitialized = false

  constructor(private readonly waits: Waits) {}

  has(hook: keyof Reporter): boolean {
    return this.reporters.some(reporter => reporter[hook])
  }

  /** Gives a promise only if a reporter did or threw. One that throws keeps no other from hearing. */
  report<Hook extends keyof Reporter>(hook: Hook, ...args: HookArguments<Hook>): Promise<void> | undefined {
    if (hook === 'onInit') this.isInitialized = true
    const event = this.#streams.size ? eventOf(hook, args) : undefined
    if (event) for (const stream of this.#streams) stream.push(event)
    let pending: unknown[] | undefined
    for (const reporter of this.reporters) {
      if (hook === 'onFinished' && reporter.onTestRunEnd) continue
      const returned = this.#call(reporter, hook, args)
      if (isThenable(returned)) (pending ??= []).push(this.waits.for(`The hook ${hook} of a reporter`, returned))
    }
    return (
      pending &&
      Promise.allSettled(pending).then(outcomes => {
        for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason
      })
    )
  }

  events(): AsyncIterableIterator<VitestEvent> {
    const stream: EventStream<VitestEvent> = new EventStream(() => this.#streams.delete(stream))
    this.#streams.add(stream)
    return stream
  }

  close(): void {
    for (const stream of this.#streams) stream.end()
  }

  #call(reporter: Reporter, hook: keyof Reporter, args: unknown[]): unknown {
    try {
      return (reporter[hook] as ((...args: unknown[]) => unknown) | undefined)?.apply(reporter, args)
    } catch (error) {
      return Promise.reject(error)
    }
  }
}
