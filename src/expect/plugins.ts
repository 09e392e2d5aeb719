import { asMethod, Check, defineMatchers, flagsOf } from './check.js'
import { asymmetricMatchers, extend } from './extend.js'
import { callMatchers, callProperties } from './matchers/calls.js'
import { contentMatchers } from './matchers/contents.js'
import { exhaustionMatchers } from './matchers/exhaustion.js'
import { resultMatchers } from './matchers/results.js'
import { speedMatchers } from './matchers/speed.js'
import { distrustFalsyThrow, prepareThrows, throwMatchers } from './matchers/throwing.js'
import { valueMatchers } from './matchers/values.js'
import { settledAssertion } from './promises.js'
import type { ChaiPlugin, MatchersObject } from './types/matcher.js'

function defineGetter(prototype: object, name: string, get: () => unknown): void {
  Object.defineProperty(prototype, name, { get, configurable: true })
}

/** Lets chai's own `throws` follow `.resolves` and `.rejects`. */
function adaptThrows(prototype: object): void {
  for (const name of ['throw', 'throws', 'Throw']) {
    const original = Reflect.get(prototype, name)
    Reflect.set(prototype, name, function (this: Chai.Assertion, ...args: unknown[]) {
      const check = new Check(this)
      if (!prepareThrows(check)) return this
      check.flags._name ??= name
      return check.run(() => {
        const result: unknown = Reflect.apply(original, this, args)
        distrustFalsyThrow(check, args)
        return result
      }, [])
    })
  }
}

/** The chai plugin that adds Jest's matchers, `.resolves` and `.rejects`. */
export const JestChaiExpect: ChaiPlugin = ({ Assertion: { prototype } }) => {
  const mockMatchers = [callMatchers, resultMatchers, exhaustionMatchers]
  for (const matchers of [valueMatchers, contentMatchers, throwMatchers, speedMatchers, ...mockMatchers])
    defineMatchers(prototype, matchers)
  defineMatchers(prototype, {
    withContext: ({ assertion }, flags: object) => void Object.assign(flagsOf(assertion), flags),
  })
  for (const direction of ['resolves', 'rejects'] as const)
    defineGetter(prototype, direction, settledAssertion(direction))
  adaptThrows(prototype)
}

/** The chai plugin that adds `.called`, `.calledOnce` and their kin. */
export const ChaiStyleAssertions: ChaiPlugin = ({ Assertion: { prototype } }) => {
  for (const name in callProperties) defineGetter(prototype, name, asMethod(name, callProperties[name]))
}

/** The chai plugin that adds `expect.any` and the other asymmetric matchers to chai's `expect`. */
export const JestAsymmetricMatchers: ChaiPlugin = ({ expect }) => {
  Object.setPrototypeOf(expect, asymmetricMatchers)
}

/** The chai plugin that adds `extend` to chai's `expect`. */
export const JestExtend: ChaiPlugin = ({ expect, Assertion }) => {
  Object.assign(expect, {
    extend: (target: object, matchers: MatchersObject) => extend(target, matchers, Assertion.prototype),
  })
}
