import { TuttiError } from '../../model/error.js'
import { isThenable } from '../../model/kinds.js'
import { isLookingClosely, lookCloser, tentatively } from '../blind-spots.js'
import { settings } from '../settings.js'
import type { AsymmetricMatcherInterface, Tester } from '../types/matcher.js'
import { compareByKind } from './by-kind.js'
import { acceptsAsEmptyShape } from './hidden-state.js'
import { isAsymmetric, isObject, isShape, ownKeys } from './kinds.js'

/** Decides about two objects, or gives `undefined`. It may say `true` and leave conditions with `require`. */
export type Rule = (a: object, b: object, comparison: Comparison) => boolean | undefined

/** A built-in tester. It shares the comparison that asks it, and so its knowledge of cycles. */
export type RuleTester = Tester & { rule?: Rule; isPartial?: boolean }

export function withoutSubsetRule(testers: RuleTester[]): RuleTester[] {
  return testers.filter(tester => !tester.isPartial)
}

type Step = { kind: 'compare'; a: unknown; b: unknown; strict: boolean } | { kind: 'leave'; a: object; b: object }

const MAX_STEPS = 10_000_000
const MAX_DEPTH = 200_000

/**
 * One deep comparison. It keeps a work list instead of recursing, so depth cannot overflow the stack,
 * and it looks at each pair of objects once, so shared parts cannot make it exponential.
 */
export class Comparison {
  readonly #customTesters: Tester[]
  readonly #rules: Rule[]
  readonly #isPartial: boolean
  readonly #pending: Step[] = []
  readonly #partners = new Map<object, object[]>()
  /** The keys of `#partners` in the order that they gained a partner, to undo a failed trial. */
  readonly #trail: object[] = []
  readonly #ancestors = { a: new Set<object>(), b: new Set<object>() }
  /** Takes the closer looks that only lead to a warning, so that they leave no trace here. */
  #close: Comparison | undefined
  #steps = 0
  #strict = false

  constructor(
    readonly testers: RuleTester[],
    readonly hasExpectedFirst: boolean = false,
  ) {
    this.#customTesters = testers.filter(tester => !tester.rule)
    this.#rules = testers.flatMap(tester => tester.rule ?? [])
    this.#isPartial = testers.some(tester => tester.isPartial)
  }

  get hasCustomTesters(): boolean {
    return this.#customTesters.length > 0
  }

  /** Adds a pair that must be equal too. */
  require(a: unknown, b: unknown, strict = this.#strict): void {
    if (this.#customTesters.length > 0 || !Object.is(a, b)) this.#pending.push({ kind: 'compare', a, b, strict })
  }

  /** Requires that two objects have the same keys, with equal values. */
  requireProperties(a: object, b: object, keysOf = ownKeys): boolean {
    const has = (object: object, key: PropertyKey): boolean => this.#strict || Reflect.get(object, key) !== undefined
    const keys = keysOf(a).filter(key => has(a, key))
    if (keys.length !== keysOf(b).filter(key => has(b, key)).length) return false
    for (const key of keys.reverse()) {
      if (!Object.hasOwn(b, key)) return false
      this.require(Reflect.get(a, key), Reflect.get(b, key))
    }
    return true
  }

  /** Compares a pair now. A failure leaves no trace, so another pair can be tried. */
  test(a: unknown, b: unknown, strict = false): boolean {
    return this.settle(() => this.#compare(a, b, strict))
  }

  /** Runs a decision, and then the conditions that it left. */
  settle(decide: () => boolean): boolean {
    return tentatively(() => this.#settle(decide))
  }

  /** Gives the verdict on something that Vitest passes unseen. `decide` takes the look, and may leave conditions. */
  lookCloser(reason: string, decide: (close: Comparison) => boolean): boolean {
    const close = isLookingClosely() ? this : (this.#close ??= new Comparison(this.testers, this.hasExpectedFirst))
    return lookCloser(reason, () => close.settle(() => decide(close)))
  }

  #settle(decide: () => boolean): boolean {
    const [floor, trailLength, strict] = [this.#pending.length, this.#trail.length, this.#strict]
    let isEqual = decide()
    while (this.#pending.length > floor) {
      const step = this.#pending.pop()!
      if (step.kind === 'leave') this.#leave(step.a, step.b)
      else isEqual &&= this.#compare(step.a, step.b, step.strict)
    }
    if (!isEqual) for (const key of this.#trail.splice(trailLength)) this.#partners.get(key)!.pop()
    this.#strict = strict
    return isEqual
  }

  /** Counts a unit of work. An endless iterator or getter would otherwise never let go. */
  spend(): void {
    if (++this.#steps <= MAX_STEPS && this.#ancestors.a.size <= MAX_DEPTH) return
    const limit = this.#steps > MAX_STEPS ? `${MAX_STEPS} steps` : `${MAX_DEPTH} levels`
    throw new TuttiError(
      'VALUE_TOO_LARGE',
      `The values are too large to compare: the comparison stopped after ${limit}. Compare them in parts.`,
    )
  }

  #compare(a: unknown, b: unknown, strict: boolean): boolean {
    // Two matchers are compared like any other objects.
    if (isAsymmetric(a) && !isAsymmetric(b)) return this.#accepts(a, b)
    if (isAsymmetric(b) && !isAsymmetric(a)) return this.#accepts(b, a)
    for (const tester of this.#customTesters) {
      const verdict = tester.call({ equals }, a, b, this.testers)
      if (verdict !== undefined) return verdict
    }
    if (Object.is(a, b)) return true
    if (!isObject(b) || !(isObject(a) || this.#isPartial)) return false
    if (!isObject(a) && isShape(b) && Object.keys(b).length === 0 && !acceptsAsEmptyShape(a)) return false
    this.spend()
    this.#strict = strict
    // A part may be looked for in a primitive, such as the length of a string.
    const subject: object = a === null || a === undefined ? Object.create(null) : Object(a)
    return this.#enter(subject, b) ?? this.#applyRules(subject, b) ?? (subject === a && compareByKind(subject, b, this))
  }

  #accepts(matcher: AsymmetricMatcherInterface, value: unknown): boolean {
    const isShared = !this.#isPartial || settings.config.dialect.sharesSubsetRule
    const verdict: unknown = matcher.asymmetricMatch(value, isShared ? this.testers : withoutSubsetRule(this.testers))
    return Boolean(verdict) && !isThenable(verdict)
  }

  #applyRules(a: object, b: object): boolean | undefined {
    for (const rule of this.#rules) {
      const verdict = rule(a, b, this)
      if (verdict !== undefined) return verdict
    }
    return undefined
  }

  /** Gives the verdict on a pair that was met before, or that closes a cycle on one side only. */
  #enter(a: object, b: object): boolean | undefined {
    const partners = this.#partners.get(a)
    if (partners?.includes(b)) return true
    if (!this.#isPartial && (this.#ancestors.a.has(a) || this.#ancestors.b.has(b))) return false
    if (!partners) this.#partners.set(a, [b])
    else partners.push(b)
    // Only recent partners are kept: one object may stand against a million others.
    if (partners && partners.length > 256 && !this.#ancestors.a.has(a)) partners.splice(0, 128)
    this.#trail.push(a)
    this.#ancestors.a.add(a)
    this.#ancestors.b.add(b)
    this.#pending.push({ kind: 'leave', a, b })
    return undefined
  }

  #leave(a: object, b: object): void {
    this.#ancestors.a.delete(a)
    this.#ancestors.b.delete(b)
  }
}

/** Compares two values deeply. With `strictCheck`, a property that is `undefined` differs from a missing one. */
export function equals(a: unknown, b: unknown, customTesters: Tester[] = [], strictCheck = false): boolean {
  return new Comparison(customTesters).test(a, b, strictCheck)
}
