import { TuttiError } from '../model/error.js'
import type { PageAttempt, PageSetup } from '../model/page-protocol.js'
import { now } from '../model/real-time.js'
import type { FrameLink } from './frame-link.js'

const clone = structuredClone.bind(globalThis)
const requestFrame = requestAnimationFrame.bind(globalThis)

/** Milliseconds before a test's timeout at which a wait gives up, so that its own error is the one reported. */
const TIMEOUT_MARGIN = 100
/** For a wait outside any test or hook, or in one without a timeout. */
const FALLBACK_TIMEOUT = 30_000

/** The file that the frame is running. */
export interface CurrentPage {
  setup: PageSetup
  link: FrameLink
  /** The hooks and tests under way, the latest last. */
  attempts: (PageAttempt & { start: number })[]
}

let current: CurrentPage | undefined
let commandsRun = 0

/** How many commands have ended. Each may have written files. */
export function countCommands(): number {
  return commandsRun
}

export function setCurrentPage(page: CurrentPage): void {
  current = page
}

export function currentPage(): CurrentPage {
  if (current) return current
  throw new TuttiError('TUTTI_NO_RUN', 'The browser API was used before a test file began.')
}

/**
 * The host's functions. Their results and errors are made anew in this realm, where `instanceof` and `toStrictEqual`
 * expect them.
 */
export const host: FrameLink['host'] = new Proxy({} as FrameLink['host'], {
  get:
    (_, name) =>
    async (...args: unknown[]) => {
      try {
        return clone(await Reflect.get(currentPage().link.host, name)(...args))
      } catch (thrown) {
        const { name: kind, message, code } = thrown as Error & { code?: string }
        throw Object.assign(new Error(message), kind !== 'Error' && { name: kind }, code && { code })
      } finally {
        if (name === 'command') commandsRun++
      }
    },
})

/** A copy in this realm of what the outer page gave. */
export function adopt<T>(value: T): T {
  return clone(value)
}

export function nextFrame(): Promise<void> {
  return new Promise(resolve => requestFrame(() => resolve()))
}

/** How long something may wait that has no timeout of its own: the rest of the running test's time. */
export function remainingTime(): number {
  const attempt = currentPage().attempts.at(-1)
  if (!attempt || !(attempt.timeout > 0 && attempt.timeout < Infinity)) return FALLBACK_TIMEOUT
  return Math.max(1, Math.floor(attempt.start + attempt.timeout - now() - TIMEOUT_MARGIN))
}

export function actionTimeout(given: number | undefined): number {
  return given ?? currentPage().setup.config.browser.providerOptions.actionTimeout ?? remainingTime()
}
