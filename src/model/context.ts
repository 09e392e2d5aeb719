import type { TestAnnotation, TestAttachment } from './artifact.js'
import type { Awaitable } from './basic-types.js'
import type { Test } from './task.js'

/** Runs after a test has failed. */
export type OnTestFailedHandler = (context: TestContext) => Awaitable<void>

/** Runs after a test, whatever its result. */
export type OnTestFinishedHandler = (context: TestContext) => Awaitable<void>

/** The first argument of a test and of its hooks. */
export interface TestContext {
  /** The test that is running. */
  readonly task: Readonly<Test>
  /** Aborts when the test times out or the run is cancelled. */
  readonly signal: AbortSignal
  /** Adds a handler for a failure of this test. */
  readonly onTestFailed: (handler: OnTestFailedHandler, timeout?: number) => void
  /** Adds a handler for the end of this test. */
  readonly onTestFinished: (handler: OnTestFinishedHandler, timeout?: number) => void
  /** Stops the test and marks it as skipped. */
  readonly skip: {
    (note?: string): never
    (condition: boolean, note?: string): void
  }
  /** Leaves a note, with an optional attachment, for reporters. */
  readonly annotate: {
    (message: string, type?: string, attachment?: TestAttachment): Promise<TestAnnotation>
    (message: string, attachment?: TestAttachment): Promise<TestAnnotation>
  }
}

/** Augment this interface to type the values of `provide` and `inject`. */
export interface ProvidedContext {}
