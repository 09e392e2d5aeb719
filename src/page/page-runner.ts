import { recordArtifact } from '../harness/public-runner.js'
import { TestRunner } from '../harness/test-runner.js'
import type { Task, Test } from '../model/task.js'
import { currentPage, host } from './current-page.js'
import { releaseHeldKeys } from './input/keyboard.js'
import { releaseHeldButtons } from './input/pointer-input.js'
import { forgetScreenshotNames, saveFailureScreenshot } from './screenshots/take.js'
import { recordEnd, startRecording, stopRecording } from './trace-view/recorder.js'
import { tracing } from './tracing.js'

interface Try {
  retry: number
  repeats: number
}

function isTraced({ retry }: Try): boolean {
  const { trace } = currentPage().setup.config.browser
  if (trace === 'on-all-retries') return retry > 0
  if (trace === 'on-first-retry') return retry === 1
  return trace === 'on' || trace === 'retain-on-failure'
}

async function releaseHeldInput(): Promise<void> {
  await releaseHeldButtons()
  await releaseHeldKeys()
}

/** Adds what only a browser has to each try of a test: held keys, traces, and a picture of a failure. */
export class PageRunner extends TestRunner {
  /** A page has one trace at a time, which concurrent tests share. */
  #traced: Task | undefined
  readonly #tries = new WeakMap<Task, Try>()

  override async onBeforeTryTask(test: Task, attempt: Try = { retry: 0, repeats: 0 }): Promise<void> {
    super.onBeforeTryTask(test, attempt)
    this.#tries.set(test, attempt)
    forgetScreenshotNames(test)
    await releaseHeldInput()
    startRecording(test)
    if (this.#traced || !isTraced(attempt)) return
    this.#traced = test
    await host.startTrace(test.fullTestName ?? test.name)
    tracing.isOn = true
  }

  /** Comes before the `afterEach` hooks, which would clear the page. */
  async onTaskFinished(test: Test): Promise<void> {
    recordEnd(test)
    const { config, hasDriver } = currentPage().setup
    if (!config.browser.screenshotFailures || !hasDriver || test.result?.state !== 'fail' || test.fails) return
    if (test.artifacts.some(({ type }) => type === 'internal:toMatchScreenshot')) return
    const attempt = this.#tries.get(test) ?? { retry: 0, repeats: 0 }
    const paths = await saveFailureScreenshot(test, attempt).catch((error: Error) =>
      console.error(`The screenshot of the failure was not taken: ${error.message}`),
    )
    if (paths)
      await recordArtifact(test, {
        type: 'internal:failureScreenshot',
        attachments: [{ contentType: 'image/png', ...paths }],
        retryIndex: attempt.retry,
        repeatIndex: attempt.repeats,
      })
  }

  override async onAfterRetryTask(test: Test, { retry, repeats }: Try): Promise<void> {
    await stopRecording(test, { retry, repeats })
    if (this.#traced !== test) return
    this.#traced = undefined
    tracing.isOn = false
    const isKept = currentPage().setup.config.browser.trace !== 'retain-on-failure' || test.result?.state === 'fail'
    const path = await host.stopTrace(isKept ? `${test.fullTestName ?? test.name}-${repeats}-${retry}` : undefined)
    if (path) await test.context.annotate(path, 'traces', { path, contentType: 'application/octet-stream' })
  }

  override async onAfterRunFiles(): Promise<void> {
    await releaseHeldInput()
  }
}
