import { getCurrentTest, recordArtifact } from '../../harness/public-runner.js'
import type { BrowserTrace, BrowserTraceEntryKind, DomSnapshot, TraceEntry } from '../../model/browser-trace.js'
import { now } from '../../model/real-time.js'
import type { Task, Test } from '../../model/task.js'
import { userFrames } from '../../text/stack.js'
import { currentPage } from '../current-page.js'
import type { Target } from '../locators/engine.js'
import { Numbering, snapshotDom } from './snapshot.js'

/** Something that a test does in the page. */
export interface Step {
  name: string
  kind: BrowserTraceEntryKind
  stack: string | undefined
  target?: Target | undefined
}

/** The steps of one attempt so far. Their stacks and locators are only read if the trace is kept. */
class Recorder {
  readonly #start = now()
  readonly #steps: { step: Step; start: number; end?: number; status?: 'pass' | 'fail'; snapshot?: number }[] = []
  readonly #sheets = new Numbering<string>()
  readonly #snapshots = new Numbering<DomSnapshot>()

  /** Gives the function that ends the step. */
  begin(step: Step, withSnapshot: boolean): (status: 'pass' | 'fail') => void {
    const noted = { step, start: now() }
    this.#steps.push(noted)
    return status =>
      void Object.assign(noted, { status, end: now(), snapshot: withSnapshot ? this.#snapshot(step) : undefined })
  }

  trace(attempt: Pick<BrowserTrace, 'retry' | 'repeats'>): BrowserTrace {
    const entries = this.#steps.map(({ step, start, end = now(), status, snapshot }): TraceEntry => {
      const [frame] = userFrames({ stack: step.stack })
      return {
        name: step.name,
        kind: step.kind,
        status,
        startTime: start - this.#start,
        duration: end - start,
        location: frame && { file: frame.file, line: frame.line, column: frame.column },
        locator: attempted(() => step.target?.label),
        snapshot,
      }
    })
    return { version: 1, ...attempt, entries, snapshots: this.#snapshots.items, sheets: this.#sheets.items }
  }

  #snapshot({ target }: Step): number | undefined {
    const targets = attempted(() => target?.all()) ?? []
    return attempted(() => this.#snapshots.numberOf(snapshotDom(targets, this.#sheets)))
  }
}

/** A test may have broken the page or stubbed its globals, and recording must not change its outcome. */
function attempted<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}

const recorders = new WeakMap<Task, Recorder>()

function mode(): string {
  return currentPage().setup.config.browser.traceView.mode
}

export function startRecording(test: Task): void {
  if (mode() !== 'off') recorders.set(test, new Recorder())
}

/** Notes `body` as a step of the running test, if that is being recorded. */
export async function recorded<T>(step: Step, body: () => T | PromiseLike<T>): Promise<T> {
  const test = getCurrentTest()
  const end = test && recorders.get(test)?.begin(step, mode() === 'on')
  try {
    const outcome = await body()
    end?.('pass')
    return outcome
  } catch (error) {
    end?.('fail')
    throw error
  }
}

function hasFailed(test: Test): boolean {
  return test.result?.state === 'fail' && !test.fails
}

function isKept(test: Test): boolean {
  return mode() === 'on' || hasFailed(test)
}

const ended = new WeakSet<Recorder>()

/** Records the page as the test left it. Without a trace to keep, there is nothing to do yet: a later hook may fail. */
export function recordEnd(test: Test): void {
  const recorder = recorders.get(test)
  if (!recorder || ended.has(recorder) || !isKept(test)) return
  ended.add(recorder)
  const stack = hasFailed(test) ? test.result?.errors?.at(-1)?.stack : undefined
  recorder.begin({ name: 'End of the test', kind: 'lifecycle', stack }, true)(hasFailed(test) ? 'fail' : 'pass')
}

/** Hands the attempt's trace to the reporters, if it is to be kept. */
export async function stopRecording(test: Test, attempt: Pick<BrowserTrace, 'retry' | 'repeats'>): Promise<void> {
  recordEnd(test)
  const recorder = recorders.get(test)
  recorders.delete(test)
  if (recorder && isKept(test))
    await recordArtifact(test, { type: 'internal:browserTrace', data: recorder.trace(attempt) })
}
