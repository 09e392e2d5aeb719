import { isBaseline } from '../../model/stored-benchmark.js'
import { type Matcher, show } from '../check.js'
import { matcherHint } from '../matcher-utils.js'

function printRate(perSecond: number): string {
  return `${Number(perSecond).toLocaleString('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 })} ops/sec`
}

function speed(relation: 'faster' | 'slower'): Matcher {
  return (check, expected: unknown, { delta = 0 }: { delta?: number } = {}) => {
    const { actual } = check
    const hint = matcherHint(check.flags._name!, undefined, undefined, { isNot: check.isNot })
    if (!isBaseline(actual)) throw new TypeError(`${hint} expects the actual value to be a benchmark result.`)
    if (!isBaseline(expected)) throw new TypeError(`${hint} expects the expected value to be a benchmark result.`)
    if (typeof delta !== 'number' || !(delta >= 0))
      throw new TypeError(`${hint} expects delta to be a number from 0 up, but it is ${show(delta)}.`)
    const [own, other] = [actual.latency.mean, expected.latency.mean]
    if (!check.fails(relation === 'faster' ? own < other * (1 - delta) : own > other * (1 + delta))) return
    const margin = delta > 0 ? ` by at least ${Number((delta * 100).toFixed(2))}%` : ''
    const found = `${(Math.abs(own / other - 1) * 100).toFixed(2)}% ${own < other ? 'faster' : 'slower'}`
    const rates = `Received: ${printRate(actual.throughput.mean)}\nExpected: ${printRate(expected.throughput.mean)}`
    check.fail({
      message: not => `${hint}\n\nExpected ${not}to be ${relation}${margin}, but was ${found}.\n\n${rates}\n`,
    })
  }
}

/** Matchers that compare two results of `bench` by their mean latency. */
export const speedMatchers: Record<string, Matcher> = {
  toBeFasterThan: speed('faster'),
  toBeSlowerThan: speed('slower'),
}
