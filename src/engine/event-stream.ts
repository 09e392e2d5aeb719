import type { Reporter, VitestEvent } from '../api/reporter.js'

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
  onTestCaseArtifactRecord: ['testCase', 'artifact'],
  onUserConsoleLog: ['log'],
  onCoverage: ['coverage'],
  onTestRunEnd: ['testModules', 'unhandledErrors', 'reason'],
  onWatcherStart: ['files', 'errors'],
  onWatcherRerun: ['files', 'trigger'],
  onTestRemoved: ['trigger'],
  onServerRestart: ['reason'],
  onProcessTimeout: [],
}

export function eventOf(hook: keyof Reporter, args: unknown[]): VitestEvent | undefined {
  const fields = FIELDS[hook]?.map((name, index) => [name, args[index]])
  return fields && { type: hook[2].toLowerCase() + hook.slice(3), ...Object.fromEntries(fields) }
}

/** The events of one reader. They wait for it from the moment that it is made, so a slow reader holds up no run. */
export class EventStream implements AsyncIterableIterator<VitestEvent> {
  #events: VitestEvent[] = []
  #read = 0
  #ended = false
  readonly #waiting: ((result: IteratorResult<VitestEvent, undefined>) => void)[] = []

  constructor(private readonly leave: () => void) {}

  push(event: VitestEvent): void {
    if (this.#waiting.length) this.#waiting.shift()!({ value: event, done: false })
    else this.#events.push(event)
  }

  /** The reader still gets what has been pushed. */
  end(): void {
    this.#ended = true
    this.leave()
    for (const wake of this.#waiting.splice(0)) wake({ value: undefined, done: true })
  }

  async next(): Promise<IteratorResult<VitestEvent, undefined>> {
    if (this.#read < this.#events.length) return { value: this.#events[this.#read++], done: false }
    this.#discard()
    return this.#ended ? { value: undefined, done: true } : new Promise(wake => this.#waiting.push(wake))
  }

  async return(): Promise<IteratorResult<VitestEvent, undefined>> {
    this.#discard()
    this.end()
    return { value: undefined, done: true }
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  #discard(): void {
    this.#events = []
    this.#read = 0
  }
}
