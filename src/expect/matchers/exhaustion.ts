import { casesOf, type WhenAnswer, type WhenCase } from '../../model/when-chain.js'
import { stringify } from '../../text/print.js'
import { type Matcher, show } from '../check.js'

function isUsedUp({ times, uses }: WhenAnswer): boolean {
  return uses >= (times === Infinity ? 1 : times)
}

function isExhausted({ answers }: WhenCase): boolean {
  return answers.length > 0 && answers.every(isUsedUp)
}

function answerLine(answer: WhenAnswer, index: number, all: WhenAnswer[]): string {
  const { method, value, times, uses } = answer
  const written = `${method}(${stringify(value)}${times === Infinity ? '' : `, { times: ${times} }`})`
  if (isUsedUp(answer)) return `    ✓ ${written}`
  const isHidden = all.slice(index + 1).some(newer => newer.times === Infinity)
  const left = times === Infinity ? 'never called' : `${times - uses} remaining (out of ${times})`
  return `    ✗ ${written}  ${left}${isHidden ? '  → unreachable action' : ''}`
}

function describeCase({ args, answers }: WhenCase): string {
  const head = `  calledWith(${args.map(one => stringify(one)).join(', ')})`
  return answers.length > 0 ? [head, ...answers.map(answerLine)].join('\n') : `${head}  → no actions`
}

/** Matchers for a chain of `vi.when`. */
export const exhaustionMatchers: Record<string, Matcher> = {
  toHaveBeenExhausted(check) {
    const cases = casesOf(check.actual)
    if (!cases) throw new TypeError(`${show(check.actual)} is not a \`vi.when\` instance`)
    const left = cases.filter(one => !isExhausted(one))
    if (!check.fails(cases.length > 0 && left.length === 0)) return
    const list = left.map(describeCase).join('\n\n') || '  The chain has no calledWith.'
    check.fail({
      message: not =>
        not
          ? 'expected at least one behavior to remain un-exhausted, but all were'
          : `expected all behaviors to have been exhausted, but some remain:\n\n${list}`,
    })
  },
}
