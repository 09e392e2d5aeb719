import { probe } from './probes.js'
import { callbackNameOf, type Timer } from './timer-state.js'

const { moduleLoadList } = process as unknown as { moduleLoadList: string[] }

const canTell = probe('process.moduleLoadList', () => moduleLoadList.includes('NativeModule fs'))

/** Whether Node has loaded its copy of undici, which is behind `fetch`. */
export function isUndiciLoaded(): boolean {
  return !canTell || moduleLoadList.includes('NativeModule internal/deps/undici/undici')
}

/**
 * Call it while the timer is being started. Each copy of undici keeps one timer for all its timeouts, for good. Once
 * cleared, it could never be started again. `isLasting` tells the copies, besides Node's, that outlive a test file.
 */
export function drivesUndici(timer: Timer, isLasting: (place: string) => boolean): boolean {
  const name = callbackNameOf(timer)
  if (name !== 'onTick' && name !== 'onTimeout') return false
  const frame = /refreshTimeout \((.*undici.*)\)/.exec(String(new Error('probe').stack))?.[1]
  return !!frame && (frame.startsWith('node:') || isLasting(frame))
}
