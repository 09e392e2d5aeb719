import { isThenable } from '../model/kinds.js'
import { stringify } from '../text/print.js'
import { overlook, somePass } from './blind-spots.js'
import { Comparison, equals } from './equality/comparison.js'
import { acceptsAsEmptyShape, holdsSameAsShape } from './equality/hidden-state.js'
import { isA, isObject, ownKeys } from './equality/kinds.js'
import { customTesters, iterableEquality } from './equality/testers.js'
import { matcherState } from './state.js'
import type { AsymmetricMatcherInterface, MatcherState, Tester } from './types/matcher.js'

function defaultTesters(): Tester[] {
  return [...customTesters, iterableEquality]
}

/** The base of matchers that stand in for a value inside an expected one. */
export abstract class AsymmetricMatcher<
  T,
  State extends MatcherState = MatcherState,
> implements AsymmetricMatcherInterface {
  /** Tells printers that this is a matcher. */
  $$typeof: symbol = Symbol.for('jest.asymmetricMatcher')

  constructor(
    /** What a value is compared with. */
    protected sample: T,
    /** Whether it came from `expect.not`. */
    protected inverse = false,
  ) {}

  /** Whether a value is accepted. */
  abstract asymmetricMatch(other: unknown, customTesters?: Tester[]): boolean
  /** The matcher's name. */
  abstract toString(): string
  /** The kind of value that it accepts, which decides how a diff shows it. */
  getExpectedType?(): string
  /** How it is printed. */
  toAsymmetricMatcher?(): string

  /** What a custom matcher would get as `this`. */
  protected getMatcherContext(expect?: object): State {
    return matcherState(expect, { isNot: this.inverse }) as State
  }

  /** Its printed name, with `Not` in the middle if it is inverted. */
  protected named(subject: string, relation: string): string {
    return `${subject}${this.inverse ? 'Not' : ''}${relation}`
  }
}

Object.defineProperty(AsymmetricMatcher.prototype, Symbol.for('chai/inspect'), {
  value(this: AsymmetricMatcher<unknown>, { depth, truncate }: { depth: number; truncate: number }): string {
    const text = stringify(this, depth, { min: true })
    return text.length <= truncate ? text : `${this.toString()}{…}`
  },
})

/** `expect.anything()`. */
export class Anything extends AsymmetricMatcher<void> {
  asymmetricMatch(other: unknown): boolean {
    return other !== null && other !== undefined
  }
  toString(): string {
    return 'Anything'
  }
  override toAsymmetricMatcher(): string {
    return 'Anything'
  }
}

const TYPEOF_NAMES = ['String', 'Number', 'Function', 'Boolean', 'BigInt', 'Symbol', 'Object']

/** `expect.any(constructor)`. */
export class Any extends AsymmetricMatcher<new () => unknown> {
  constructor(sample: unknown) {
    if (sample === undefined)
      throw new TypeError(
        'any() expects to be passed a constructor function. Please pass one or use anything() to match any object.',
      )
    super(sample as new () => unknown)
  }

  asymmetricMatch(other: unknown): boolean {
    if (this.#typeofName() === typeof other) return other !== null || overlook('expect.any(Object) accepts null')
    return this.sample !== Object && other instanceof this.sample
  }

  toString(): string {
    return 'Any'
  }
  override getExpectedType(): string {
    return this.#typeofName() ?? this.sample.name
  }
  override toAsymmetricMatcher(): string {
    return `Any<${this.sample.name || '<anonymous>'}>`
  }

  #typeofName(): string | undefined {
    return TYPEOF_NAMES.find(name => Reflect.get(globalThis, name) === this.sample)?.toLowerCase()
  }
}

/** `expect.stringContaining(text)`. */
export class StringContaining extends AsymmetricMatcher<string> {
  constructor(sample: string, inverse = false) {
    if (!isA('String', sample)) throw new Error('Expected is not a string')
    super(sample, inverse)
  }

  asymmetricMatch(other: unknown): boolean {
    return (isA('String', other) && (other as string).includes(this.sample)) !== this.inverse
  }
  toString(): string {
    return this.named('String', 'Containing')
  }
  override getExpectedType(): string {
    return 'string'
  }
}

/** `expect.stringMatching(pattern)`. */
export class StringMatching extends AsymmetricMatcher<RegExp> {
  constructor(sample: string | RegExp, inverse = false) {
    if (!isA('String', sample) && !isA('RegExp', sample)) throw new Error('Expected is not a String or a RegExp')
    super(new RegExp(sample), inverse)
  }

  // Unlike `test`, `search` does not remember where a global pattern stopped.
  asymmetricMatch(other: unknown): boolean {
    return (isA('String', other) && (other as string).search(this.sample) >= 0) !== this.inverse
  }
  toString(): string {
    return this.named('String', 'Matching')
  }
  override getExpectedType(): string {
    return 'string'
  }
}

/** `expect.objectContaining(properties)`. */
export class ObjectContaining extends AsymmetricMatcher<Record<PropertyKey, unknown>> {
  asymmetricMatch(other: unknown, testers = defaultTesters()): boolean {
    const { sample } = this
    if (!isObject(sample)) {
      const kind = sample === null ? 'null' : typeof sample
      throw new TypeError(`You must provide an object to ${this.toString()}, not '${kind}'.`)
    }
    const object: Record<PropertyKey, unknown> = other ? Object(other) : Object.create(null)
    const keys = ownKeys(sample)
    if (!keys.every(key => key in object && equals(object[key], sample[key], testers))) return this.inverse
    if (!isObject(other)) return (keys.length > 0 || acceptsAsEmptyShape(other)) !== this.inverse
    return (other === sample || holdsSameAsShape(other, sample, new Comparison(testers))) !== this.inverse
  }

  toString(): string {
    return this.named('Object', 'Containing')
  }
  override getExpectedType(): string {
    return 'object'
  }
}

/** `expect.arrayContaining(items)`. */
export class ArrayContaining<T = unknown> extends AsymmetricMatcher<T[]> {
  asymmetricMatch(other: unknown, testers = defaultTesters()): boolean {
    if (!Array.isArray(this.sample))
      throw new TypeError(`You must provide an array to ${this.toString()}, not '${typeof this.sample}'.`)
    const items: unknown[] = Array.isArray(other) ? other : []
    const hasAll = this.sample.every(wanted => somePass(items, item => equals(item, wanted, testers)))
    const reason = 'expect.arrayContaining([]) accepts what is no array'
    return (hasAll && (Array.isArray(other) || overlook(reason))) !== this.inverse
  }

  toString(): string {
    return this.named('Array', 'Containing')
  }
  override getExpectedType(): string {
    return 'array'
  }
}

/** `expect.closeTo(number, digits)`. */
class CloseTo extends AsymmetricMatcher<number> {
  constructor(
    sample: number,
    private readonly precision = 2,
    inverse = false,
  ) {
    if (!isA('Number', sample)) throw new Error('Expected is not a Number')
    if (!isA('Number', precision)) throw new Error('Precision is not a Number')
    super(sample, inverse)
  }

  asymmetricMatch(other: unknown): boolean {
    if (typeof other !== 'number') return false
    const isClose = other === this.sample || Math.abs(this.sample - other) < 10 ** -this.precision / 2
    return isClose !== this.inverse
  }

  toString(): string {
    return this.named('Number', 'CloseTo')
  }
  override getExpectedType(): string {
    return 'number'
  }
  override toAsymmetricMatcher(): string {
    return `${this.toString()} ${this.sample} (${this.precision} ${this.precision === 1 ? 'digit' : 'digits'})`
  }
}

/** A validator that follows the Standard Schema specification. */
export interface StandardSchema {
  '~standard': { validate: (value: unknown) => unknown }
}

/** Whether a value follows the Standard Schema specification. */
export function isStandardSchema(value: unknown): value is StandardSchema {
  return (
    (isObject(value) || typeof value === 'function') &&
    typeof (value as Partial<StandardSchema>)['~standard']?.validate === 'function'
  )
}

/** `expect.schemaMatching(schema)`. */
export class SchemaMatching extends AsymmetricMatcher<StandardSchema> {
  #issues: unknown[] = []

  constructor(sample: unknown, inverse = false) {
    if (!isStandardSchema(sample)) throw new TypeError('SchemaMatching expected to receive a Standard Schema.')
    super(sample, inverse)
  }

  asymmetricMatch(other: unknown): boolean {
    const result = this.sample['~standard'].validate(other)
    if (isThenable(result)) throw new TypeError('Async schema validation is not supported in asymmetric matchers.')
    this.#issues = (result as { issues?: unknown[] }).issues ?? []
    return (this.#issues.length === 0) !== this.inverse
  }

  toString(): string {
    return this.named('Schema', 'Matching')
  }
  override getExpectedType(): string {
    return 'object'
  }
  override toAsymmetricMatcher(): string {
    if (this.#issues.length === 0) return this.toString()
    return `${this.toString()} ${stringify({ issues: this.#issues }, undefined, { printBasicPrototype: false })}`
  }
}

/** The matchers that `expect` has as they are, and `expect.not` has inverted. */
export function invertibleMatchers(inverse: boolean): Record<string, (...args: never[]) => unknown> {
  return {
    stringContaining: (text: string) => new StringContaining(text, inverse),
    objectContaining: (properties: Record<string, unknown>) => new ObjectContaining(properties, inverse),
    arrayContaining: (items: unknown[]) => new ArrayContaining(items, inverse),
    stringMatching: (pattern: string | RegExp) => new StringMatching(pattern, inverse),
    closeTo: (number: number, digits?: number) => new CloseTo(number, digits, inverse),
    schemaMatching: (schema: unknown) => new SchemaMatching(schema, inverse),
  }
}
