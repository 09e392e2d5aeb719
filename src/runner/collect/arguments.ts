import { currentRun } from '../state.js'
import type { SuiteOptions } from '../types/options.js'

export type Body = (...args: any[]) => any

/** Sorts out `(name, body, timeout)` and `(name, options, body)`. */
export function parseArguments(second: unknown, third: unknown): { options: SuiteOptions; body: Body | undefined } {
  if (typeof third === 'object' && third !== null) {
    throw new TypeError(
      'Signature "test(name, fn, { ... })" was deprecated in Vitest 3 and removed in Vitest 4. ' +
        'Please, provide options as a second argument instead.',
    )
  }
  if (typeof second === 'function' && typeof third === 'function') {
    throw new TypeError('Cannot use two functions as arguments. Please use the second argument for options.')
  }
  const body = [second, third].find(value => typeof value === 'function') as Body | undefined
  if (typeof third === 'number') return { options: { timeout: third }, body }
  const options: SuiteOptions = typeof second === 'object' && second !== null ? second : {}
  const isMoot = options.sequential !== undefined && !currentRun().runner.config.dialect.readsSequentialOption
  return { options: isMoot ? { ...options, sequential: undefined } : options, body }
}

export function nameOf(name: unknown): string {
  return typeof name === 'function' ? name.name || '<anonymous>' : String(name)
}
