import type { Test } from '../../model/task.js'
import type { Paint } from '../../text/diff-options.js'
import type { diff, printDiffOrStringify } from '../../text/diff.js'
import type { stringify } from '../../text/print.js'
import type { SnapshotState } from '../snapshot/state.js'
import type { Assertion, ExtendedMatchers } from './assertion.js'

/** A function that `chai.use` takes. */
export type ChaiPlugin = Chai.ChaiPlugin

/** What an equality tester gets as `this`. */
export interface TesterContext {
  /** Compares two values deeply. */
  equals: (a: unknown, b: unknown, customTesters?: Tester[], strictCheck?: boolean) => boolean
}

/** Decides whether two values are equal, or gives `undefined` to leave that to others. */
export type Tester = (this: TesterContext, a: any, b: any, customTesters: Tester[]) => boolean | undefined

/** An object that stands in for a value inside an expected one. */
export interface AsymmetricMatcherInterface {
  /** Whether a value is accepted. */
  asymmetricMatch: (other: unknown, customTesters?: Tester[]) => boolean
  /** The matcher's name. */
  toString: () => string
  /** The kind of value that it accepts. */
  getExpectedType?: () => string
  /** How it is printed. */
  toAsymmetricMatcher?: () => string
}

/** The parts and colours of a `matcherHint`. */
export interface MatcherHintOptions {
  /** A remark at the end of the hint. */
  comment?: string
  /** Colours the expected argument. */
  expectedColor?: Paint
  /** Whether the matcher is called on `expect` itself, as `expect.assertions` is. */
  isDirectExpectCall?: boolean
  /** Whether the hint shows `.not`. */
  isNot?: boolean
  /** `resolves` or `rejects`, if the hint shows one. */
  promise?: string
  /** Colours the received argument. */
  receivedColor?: Paint
  /** The name of the matcher's second argument. */
  secondArgument?: string
  /** Colours that argument. */
  secondArgumentColor?: Paint
}

/** Colours any value as text. */
export type Formatter = (input?: unknown) => string

/** Tools for the message of a custom matcher. */
export interface MatcherUtils {
  /** Colours text as an expected value. */
  EXPECTED_COLOR: Formatter
  /** Colours text as a received value. */
  RECEIVED_COLOR: Formatter
  /** Swaps the colours of text and background. */
  INVERTED_COLOR: Formatter
  /** Makes text bold. */
  BOLD_WEIGHT: Formatter
  /** Makes text dim. */
  DIM_COLOR: Formatter
  /** The difference between an expected and a received value. */
  diff: typeof diff
  /** The difference between a received and an expected value, as a failed assertion shows it. */
  printDiffOrStringify: typeof printDiffOrStringify
  /** Prints a value. */
  stringify: typeof stringify
  /** The line `expect(received).name(expected)`. */
  matcherHint: (name: string, received?: string, expected?: string, options?: MatcherHintOptions) => string
  /** Prints a value in the colour of received ones. */
  printReceived: (value: unknown) => string
  /** Prints a value in the colour of expected ones. */
  printExpected: (value: unknown) => string
  /** Prints the type of a value, and then the value. */
  printWithType: <T>(name: string, value: T, print: (value: T) => string) => string
  /** Lets `equals` compare sets, maps and other iterables. */
  iterableEquality: Tester
  /** Lets `equals` accept extra properties. */
  subsetEquality: Tester
}

/** What `expect.getState()` gives, and a custom matcher gets as `this`. */
export interface MatcherState extends TesterContext {
  /** The testers that `expect.addEqualityTesters` was given. */
  customTesters: Tester[]
  /** How many assertions the test has made. */
  assertionCalls: number
  /** The test's name, after those of its suites. */
  currentTestName?: string
  /** The path of the test file. */
  testPath?: string
  /** The name of the test environment. */
  environment: string
  /** The snapshots of the test file. */
  snapshotState: SnapshotState
  /** The test that makes the assertion. */
  task?: Readonly<Test>
  /** The number given to `expect.assertions`. */
  expectedAssertionsNumber?: number | null
  /** Makes the error for a wrong number. */
  expectedAssertionsNumberErrorGen?: (() => Error) | null
  /** Whether `expect.hasAssertions` was called. */
  isExpectingAssertions?: boolean
  /** The error for a test that then makes none. */
  isExpectingAssertionsError?: Error | null
  /** Whether the assertion has `.not`. */
  isNot: boolean
  /** `resolves`, `rejects` or an empty string. */
  promise: string
  /** Whether it began with `expect.soft`. */
  soft?: boolean
  /** Whether it began with `expect.poll`. */
  poll?: boolean
  /** Whether a diff should show unchanged lines too. */
  expand?: boolean
  /** Always empty. Matchers that were written for Jest read it. */
  suppressedErrors: Error[]
  /** Tools for the message. */
  utils: MatcherUtils
  /** The assertion itself. */
  readonly assertion: Assertion
}

/** What a custom matcher returns. */
export interface SyncExpectationResult {
  /** Whether the value matches, regardless of `.not`. */
  pass: boolean
  /** Explains a failure. */
  message: () => string
  /** With `expected`, it gives the failure a diff. */
  actual?: any
  /** The wanted value, for the diff. */
  expected?: any
  /** Data for reporters, which the error carries. */
  meta?: object
}

/** What an asynchronous custom matcher returns. */
export type AsyncExpectationResult = Promise<SyncExpectationResult>

/** What any custom matcher returns. */
export type ExpectationResult = SyncExpectationResult | AsyncExpectationResult

/** A custom matcher. */
export interface RawMatcherFn<T extends MatcherState = MatcherState, E extends any[] = any[]> {
  /** Judges the received value. */
  (this: T, received: any, ...expected: E): ExpectationResult
}

/** What `expect.extend` takes. */
export type MatchersObject<T extends MatcherState = MatcherState> = Record<string, RawMatcherFn<T>> &
  ThisType<T> & {
    [Name in keyof ExtendedMatchers<T>]?: RawMatcherFn<T, Parameters<ExtendedMatchers<T>[Name]>>
  }
