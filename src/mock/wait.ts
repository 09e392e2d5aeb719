import { isThenable } from '../model/kinds.js'
import { startTimer } from '../model/real-time.js'
import { fakeClock, isFakeTimers } from './timers.js'

/** How long and how often to try, in milliseconds. */
export interface WaitOptions {
  /** The default is 50. */
  interval?: number
  /** The default is 1000. */
  timeout?: number
  /** Text to put before the message of the failure. */
  message?: string
}

/** `T` without its falsy values. */
type Truthy<T> = Exclude<T, false | '' | 0 | null | undefined>
type Outcome = { kind: 'returned'; value: unknown } | { kind: 'threw'; error: unknown }

function withPrefix(error: unknown, prefix: string | undefined): unknown {
  if (!prefix || !(error instanceof Error)) return error
  const message = `${prefix}: ${error.message}`
  const stack = error.stack?.replace(`${error.name}: ${error.message}`, () => `${error.name}: ${message}`)
  // The message of a `DOMException` cannot be assigned.
  Reflect.defineProperty(error, 'message', { value: message, writable: true, configurable: true })
  Reflect.set(error, 'stack', stack)
  return error
}

/** Tries until `isFinal` accepts an outcome. A try that is still pending is not joined by another. */
function poll(
  callback: () => unknown,
  options: number | WaitOptions,
  timedOut: Error,
  isFinal: (outcome: Outcome) => boolean,
): Promise<unknown> {
  const {
    interval = 50,
    timeout = 1000,
    message,
  }: WaitOptions = typeof options === 'number' ? { timeout: options } : options
  return new Promise((resolve, reject) => {
    let latest: Outcome | undefined
    let state: 'idle' | 'pending' | 'ended' = 'idle'
    let stopInterval: (() => void) | undefined
    const stopDeadline = startTimer(giveUp, timeout)

    function giveUp(): void {
      const lastError = latest?.kind === 'threw' ? latest.error : undefined
      end({ kind: 'threw', error: lastError ?? timedOut })
    }

    function end(outcome: Outcome): void {
      state = 'ended'
      stopDeadline()
      stopInterval?.()
      if (outcome.kind === 'returned') resolve(outcome.value)
      else reject(withPrefix(outcome.error, message))
    }

    function judge(outcome: Outcome): void {
      if (state === 'ended') return
      state = 'idle'
      latest = outcome
      if (isFinal(outcome)) end(outcome)
    }

    function check(): void {
      stopInterval = startTimer(check, interval)
      try {
        if (isFakeTimers()) fakeClock().tick(interval)
        if (state !== 'idle') return
        const value = callback()
        if (!isThenable(value)) return judge({ kind: 'returned', value })
        state = 'pending'
        Promise.resolve(value).then(
          value => judge({ kind: 'returned', value }),
          (error: unknown) => judge({ kind: 'threw', error }),
        )
      } catch (error) {
        judge({ kind: 'threw', error })
      }
    }

    check()
  })
}

/**
 * Calls back until nothing is thrown, and gives the result. With fake timers, each try advances them by the interval.
 */
export function waitFor<T>(callback: () => T | Promise<T>, options: number | WaitOptions = {}): Promise<T> {
  return poll(callback, options, new Error('Timed out in waitFor!'), ({ kind }) => kind === 'returned') as Promise<T>
}

/** Calls back until the result is truthy, and gives it. An error ends the wait at once. */
export function waitUntil<T>(callback: () => T | Promise<T>, options: number | WaitOptions = {}): Promise<Truthy<T>> {
  const isFinal = (outcome: Outcome): boolean => outcome.kind === 'threw' || Boolean(outcome.value)
  return poll(callback, options, new Error('Timed out in waitUntil!'), isFinal) as Promise<Truthy<T>>
}
