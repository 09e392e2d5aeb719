import type { TimelineStep } from '../model/artifact.js'
import { epochNow, now } from '../model/real-time.js'
import { remember } from '../model/remember.js'
import type { Test } from '../model/task.js'
import { recordArtifact } from '../runner/artifacts.js'
import { getCurrentTest } from '../runner/state.js'
import type { TryOptions } from '../runner/types/runner.js'
import { isInternalFrame, parseStack } from '../text/stack.js'
import { currentFile } from './current-file.js'

interface Wait {
  name: string
  origin: Error
  startTime: number
  start: number
  end?: number
}

const waits = new WeakMap<Test, Wait[]>()

function isTracing(): boolean {
  const { config } = currentFile()
  // A page records its steps for the trace view.
  return !!config.experimental.traceTimeline && config.pool !== 'browser'
}

/** Notes a wait of a test, with `experimental.traceTimeline`. */
export function traceStep<T>(test: Test, name: string, origin: Error, wait: () => Promise<T>): Promise<T> {
  if (!isTracing()) return wait()
  const noted: Wait = { name, origin, startTime: epochNow() - (test.result?.startTime ?? 0), start: now() }
  remember(waits, test, () => []).push(noted)
  return wait().finally(() => (noted.end = now()))
}

/** The same for the test that is running, if there is one. */
export function traceWait<T>(name: string, wait: () => Promise<T>): Promise<T> {
  const test = getCurrentTest()
  return test && isTracing() ? traceStep(test, name, new Error(name), wait) : wait()
}

function toStep({ name, origin, startTime, start, end = now() }: Wait): TimelineStep {
  const frame = parseStack(origin.stack ?? '').find(one => !isInternalFrame(one))
  const location = frame && { file: frame.file, line: frame.line, column: frame.column }
  return { name, startTime, duration: end - start, location }
}

/** Reports the waits of an attempt if it failed, and forgets them. */
export function endTimeline(test: Test, { retry, repeats }: TryOptions): Promise<unknown> | undefined {
  const noted = waits.get(test)
  waits.delete(test)
  if (!noted || test.result?.state !== 'fail' || test.fails) return undefined
  return recordArtifact(test, { type: 'internal:timeline', retry, repeats, steps: noted.map(toStep) })
}
