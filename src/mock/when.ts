import { WHEN_CASES, type WhenAnswer, type WhenCase } from '../model/when-chain.js'
import { stringify } from '../text/print.js'
import { isMockFunction } from './mock-function.js'
import { defineValue } from './properties.js'
import type { Procedure } from './types/mock.js'
import type { AnswerOptions, When, WhenCalledWith, WhenOptions } from './types/when.js'

type AreEqual = (actual: unknown, expected: unknown) => boolean

const ACTIONS: Record<WhenAnswer['method'], (value: unknown) => unknown> = {
  thenReturn: value => value,
  thenResolve: value => Promise.resolve(value),
  thenReject: value => Promise.reject(value),
  thenThrow(value) {
    throw value
  },
}

function refuseCall(...args: unknown[]): never {
  throw new Error(`vi.when: no behavior defined when called with [${args.map(one => stringify(one)).join(', ')}]`)
}

function fallbackFor(
  { onUnmatched = 'passthrough' }: WhenOptions,
  earlier: Procedure | undefined,
): Procedure | undefined {
  if (typeof onUnmatched === 'function') return onUnmatched
  if (onUnmatched === 'passthrough') return earlier
  if (onUnmatched === 'throw') return refuseCall
  const given = stringify(onUnmatched)
  throw new TypeError(`vi.when: \`onUnmatched\` must be "passthrough", "throw" or a function, but it is ${given}`)
}

function withAnswers(chain: When<Procedure>, { answers }: WhenCase): WhenCalledWith<Procedure> {
  const selected = { ...chain } as WhenCalledWith<Procedure>
  for (const method of Object.keys(ACTIONS) as WhenAnswer['method'][]) {
    const add = (value: unknown, { times = Infinity }: AnswerOptions = {}): WhenCalledWith<Procedure> => {
      if (!(times > 0)) throw new RangeError('vi.when: `times` option must be greater than 0')
      answers.push({ method, value, times, uses: 0 })
      return selected
    }
    selected[method] = add
    selected[`${method}Once`] = (value: unknown) => add(value, { times: 1 })
  }
  return selected
}

/** Makes a mock answer by its arguments, which `areEqual` compares. */
export function when(spy: unknown, options: WhenOptions, areEqual: AreEqual): When<Procedure> {
  if (!isMockFunction(spy))
    throw new TypeError('vi.when: the argument must be a mock function created with `vi.fn()` or `vi.spyOn()`')
  const earlier = spy.getMockImplementation()
  const fallback = fallbackFor(options, earlier)
  const cases: WhenCase[] = []
  const caseFor = (args: unknown[]): WhenCase | undefined => cases.find(one => areEqual(args, one.args))
  spy.mockImplementation(function (this: unknown, ...args: unknown[]) {
    const answer = caseFor(args)?.answers.findLast(({ times, uses }) => uses < times)
    if (!answer) return fallback?.apply(this, args)
    answer.uses++
    return ACTIONS[answer.method](answer.value)
  })
  const chain = {
    [WHEN_CASES]: cases,
    calledWith: (...args: unknown[]) =>
      withAnswers(chain, caseFor(args) ?? cases[cases.push({ args, answers: [] }) - 1]),
  } as unknown as When<Procedure>
  if (Symbol.dispose) defineValue(chain, Symbol.dispose, () => void spy.mockImplementation(earlier!))
  return chain
}
