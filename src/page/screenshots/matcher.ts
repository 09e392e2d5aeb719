import type { MatcherState, SyncExpectationResult } from '../../expect/types/matcher.js'
import { recordArtifact } from '../../harness/public-runner.js'
import type { Test } from '../../model/task.js'
import { currentPage, host } from '../current-page.js'
import { isLocator, targetOf } from '../locators/engine.js'
import { Queries } from '../locators/locator.js'
import type { ScreenshotMatcherOptions, ScreenshotOptions } from '../types/screenshot.js'
import { inTurn, shoot } from './shoot.js'
import { nextNumber } from './take.js'

let shootAgain: (() => Promise<void>) | undefined

/** The host decides how many pictures an assertion needs. */
export async function shootSubject(): Promise<void> {
  await shootAgain?.()
}

export async function toMatchScreenshot(
  this: MatcherState,
  subject: unknown,
  nameOrOptions?: string | ScreenshotMatcherOptions,
  givenOptions?: ScreenshotMatcherOptions,
): Promise<SyncExpectationResult> {
  if (this.isNot) throw new Error('\'toMatchScreenshot\' cannot be used with "not"')
  const test = this.task as Test | undefined
  if (!test) throw new Error("'toMatchScreenshot' cannot be used without test context")
  const defaults = currentPage().setup.screenshotDefaults
  const {
    screenshotOptions,
    strict = defaults.strict,
    ...options
  } = (typeof nameOrOptions === 'object' ? nameOrOptions : givenOptions) ?? {}
  const target = subject instanceof Queries && !isLocator(subject) ? undefined : targetOf(subject)
  const [testName, number] = [test.fullTestName ?? test.name, nextNumber('matched', test)]
  const capturing: ScreenshotOptions = {
    animations: 'disabled',
    ...defaults.screenshotOptions,
    ...screenshotOptions,
    strict,
    type: 'png',
  }

  const outcome = await inTurn(() => {
    shootAgain = () => shoot(target, capturing)
    return host.matchScreenshot({
      testName,
      name: typeof nameOrOptions === 'string' ? nameOrOptions : `${testName} ${number}`,
      options: options as never,
    })
  })
  if (outcome.pass) return { pass: true, message: () => '' }
  const { message, attachments } = outcome
  await recordArtifact(test, {
    type: 'internal:toMatchScreenshot',
    kind: 'visual-regression',
    message: message.split('\n\n')[0],
    attachments,
  })
  return { pass: false, message: () => `${this.utils.matcherHint('toMatchScreenshot', 'element', '')}\n\n${message}\n` }
}
