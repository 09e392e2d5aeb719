import { clearImmediate, clearTimeout, setImmediate, setTimeout } from '../clock.js'
import { probe } from './probes.js'

export type Timer = NodeJS.Timeout | NodeJS.Immediate

interface TimerState {
  _destroyed?: boolean
  _idleStart?: number
  _idleTimeout?: number
  _onImmediate?: unknown
  _onTimeout?: { name: string }
}

/** Whether a timer has neither fired for the last time nor been cleared. */
export function isRunning(timer: object): boolean {
  return !(timer as TimerState)._destroyed
}

export function isImmediate(timer: Timer): timer is NodeJS.Immediate {
  return '_onImmediate' in timer
}

export function callbackNameOf(timer: Timer): string | undefined {
  return (timer as TimerState)._onTimeout?.name
}

/** When a timer fires next, on the event loop's own clock. */
export function dueTimeOf(timer: Timer): number {
  const { _idleStart: start = 0, _idleTimeout: delay = 0 } = timer as TimerState
  return start + delay
}

/** When a timer that started now would fire, on that clock. */
export function dueTimeIn(delay: number): number {
  const timer = setTimeout(() => {}, delay)
  const time = dueTimeOf(timer)
  clearTimeout(timer)
  return time
}

probe('the state of timers', () => {
  const [timeout, immediate] = [setTimeout(function sample() {}, 1000), setImmediate(() => {})]
  const isUnderstood =
    [timeout, immediate].every(isRunning) &&
    isImmediate(immediate) &&
    !isImmediate(timeout) &&
    !!callbackNameOf(timeout) &&
    dueTimeIn(2000) >= dueTimeOf(timeout) + 1000
  clearTimeout(timeout)
  clearImmediate(immediate)
  return isUnderstood && ![timeout, immediate].some(isRunning)
})
