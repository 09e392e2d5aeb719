import type { MockContext } from './types/mock.js'

// Taken early, since tests replace the global and spy on its methods.
const { Promise } = globalThis
const { then } = Promise.prototype

interface Outcome {
  type: string
  value: unknown
}

let callCount = 0

export function restartCallOrder(): void {
  callCount = 0
}

function emptyLists(): Omit<MockContext, 'lastCall'> {
  return { calls: [], contexts: [], instances: [], invocationCallOrder: [], settledResults: [], results: [] }
}

function getLastCall(this: MockContext): unknown {
  return this.calls[this.calls.length - 1]
}

export function createRecord(): MockContext {
  return Object.defineProperty(emptyLists(), 'lastCall', {
    get: getLastCall,
    enumerable: true,
    configurable: true,
  }) as MockContext
}

/** The lists are replaced and not emptied, since a test may still hold them. */
export function clearRecord(record: MockContext): void {
  Object.assign(record, emptyLists())
}

function settle(outcome: Outcome, type: string, value: unknown): void {
  outcome.type = type
  outcome.value = value
}

/**
 * One call, entered in the records when it begins, so that recursive calls keep their order.
 * It calls no method of an array, because that method may be the very spy that is being called.
 */
export class Call {
  private readonly result: Outcome = { type: 'incomplete', value: undefined }
  private readonly settled: Outcome = { type: 'incomplete', value: undefined }
  private readonly order = ++callCount
  private setInstance: ((instance: unknown) => void) | undefined

  enter(record: MockContext, args: unknown[], context: unknown, isConstruction: boolean): void {
    const { calls, contexts, instances, invocationCallOrder, results, settledResults } = record
    const index = contexts.length
    calls[calls.length] = args
    contexts[index] = instances[index] = context
    invocationCallOrder[invocationCallOrder.length] = this.order
    results[results.length] = this.result as never
    settledResults[settledResults.length] = this.settled as never
    if (!isConstruction) return
    const setOthers = this.setInstance
    this.setInstance = instance => {
      contexts[index] = instances[index] = instance
      setOthers?.(instance)
    }
  }

  returned(value: unknown): void {
    settle(this.result, 'return', value)
    this.setInstance?.(value)
    if (!(value instanceof Promise)) return settle(this.settled, 'fulfilled', value)
    try {
      then.call(
        value,
        result => settle(this.settled, 'fulfilled', result),
        error => settle(this.settled, 'rejected', error),
      )
    } catch {
      // A proxy of a promise passes `instanceof`, and cannot be watched.
    }
  }

  threw(error: unknown): void {
    settle(this.result, 'throw', error)
    settle(this.settled, 'rejected', error)
  }
}
