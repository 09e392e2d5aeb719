import { now, sleep } from '../../model/real-time.js'
import { actionTimeout } from '../current-page.js'
import type { SelectorOptions } from '../types/locator.js'
import type { Found, Target } from './engine.js'

/** Milliseconds between attempts. The last one repeats. */
const DELAYS = [0, 10, 20, 50, 100]

/** Why an element cannot be used yet. */
export class Obstacle {
  constructor(readonly reason: string) {}
}

/** Looks for the element until `use` takes it. `action` names the caller in the error of a timeout. */
export async function waitFor<T>(
  action: string,
  target: Target,
  options: SelectorOptions,
  use: (element: Found) => T | Obstacle | Promise<T | Obstacle>,
): Promise<T> {
  const timeout = actionTimeout(options.timeout)
  const deadline = now() + (timeout || Infinity)
  for (let attempt = 0; ; attempt++) {
    const element = target.find(options.strict)
    const outcome = element ? await use(element) : undefined
    if (element && !(outcome instanceof Obstacle)) return outcome as T
    if (now() >= deadline) {
      const reason =
        outcome instanceof Obstacle
          ? `Waited for ${target.description}, but ${outcome.reason}.`
          : target.notFound().message
      throw Object.assign(new Error(`${action}: Timeout ${timeout}ms exceeded.\n${reason}`), { name: 'TimeoutError' })
    }
    await sleep(Math.min(DELAYS[attempt] ?? DELAYS.at(-1)!, deadline - now()))
  }
}
