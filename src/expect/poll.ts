import { now, sleep, startTimer } from '../model/real-time.js'
import { type Flags, flagsOf } from './check.js'
import { type Chain, observedPromise, recordChain, relocate, remindUnlessAwaited, replayChain } from './deferred.js'
import { settings } from './settings.js'
import type { ExpectPollOptions, PollRead } from './types/expect.js'

/** A snapshot would be written at the first attempt, and a function that throws is simply tried again. */
const UNSUPPORTED = /^(?:(?:to)?Match(?:Inline|File)?Snapshot|toThrow.*|throws?)$/i

function refuseUnsupported({ words }: Chain): void {
  const direction = words.find(word => word === 'resolves' || word === 'rejects')
  if (direction) throw new SyntaxError(`expect.poll() is not supported in combination with .${direction}`)
  const name = words.at(-1)!
  if (!UNSUPPORTED.test(name)) return
  const advice = 'Use vi.waitFor() if your assertion condition is unstable.'
  throw new SyntaxError(`expect.poll() is not supported in combination with .${name}(). ${advice}`)
}

// Taken early, since a test may stub the global.
const { AbortController } = globalThis

/** One assertion that is being repeated. */
interface Polling {
  flags: Flags
  interval: number
  deadline: number
  signal: AbortSignal
  attempt: () => Promise<void>
}

async function pause({ interval, deadline }: Polling): Promise<void> {
  await sleep(Math.min(interval, Math.max(0, deadline - now())))
  settings.advanceFakeTimers(interval)
}

async function retryPastDeadline(polling: Polling): Promise<void> {
  const { flags, deadline, attempt } = polling
  for (;;) {
    flags._isLastPollAttempt = now() >= deadline || flags['vitest-test']?.context.signal.aborted
    try {
      return await attempt()
    } catch (error) {
      if (flags._isLastPollAttempt) throw error
    }
    await pause(polling)
  }
}

async function retryUntilDeadline(polling: Polling): Promise<void> {
  const { flags, interval, deadline, signal, attempt } = polling
  const expired = new Promise<'expired'>(resolve => signal.addEventListener('abort', () => resolve('expired')))
  let failure: { error: unknown } | undefined
  do {
    flags._isLastPollAttempt = now() + interval >= deadline
    try {
      if ((await Promise.race([expired, attempt()])) !== 'expired') return
    } catch (error) {
      failure = { error }
    }
    if (!signal.aborted) await pause(polling)
  } while (!signal.aborted && now() < deadline && !flags['vitest-test']?.context.signal.aborted)
  throw failure ? failure.error : new Error("expect.poll() function didn't resolve in time.")
}

async function retry(assertion: object, read: PollRead, chain: Chain, options: ExpectPollOptions): Promise<void> {
  const { expect, dialect } = settings.config
  const { interval = expect.poll?.interval ?? 50, timeout = expect.poll?.timeout ?? 1000 } = options
  const flags = flagsOf(assertion)
  const controller = new AbortController()
  const { signal } = controller
  const attempt = async (): Promise<void> => {
    const value = await read({ signal })
    // A matcher must not act on an answer that came after the assertion failed.
    if (dialect.pollEndsAtDeadline && signal.aborted) return
    flags.object = value
    await replayChain(assertion, chain)
  }
  flags._name = chain.words.at(-1)
  const polling = { flags, interval, deadline: now() + timeout, signal, attempt }
  const stopTimer = startTimer(() => controller.abort(), timeout)
  try {
    await (dialect.pollEndsAtDeadline ? retryUntilDeadline(polling) : retryPastDeadline(polling))
  } finally {
    stopTimer()
    if (now() >= polling.deadline) controller.abort()
  }
}

/**
 * Repeats the rest of an assertion on what `read` gives, until it holds or the time is up. Nothing runs until it is
 * awaited.
 */
export function poll(assertion: object, read: PollRead, options: ExpectPollOptions): unknown {
  const flags = flagsOf(assertion)
  const test = flags['vitest-test']
  if (!test) throw new Error('expect.poll() must be called inside a test')
  flags.poll = true
  return recordChain(assertion, chain => {
    refuseUnsupported(chain)
    const origin = new Error('poll')
    flags.error = origin
    const dismiss = remindUnlessAwaited(test, () => {
      const written = `expect.poll(assertion).${chain.words.join('.')}()`
      const rule = 'This assertion is asynchronous and must be awaited'
      const reason = `${rule}; otherwise, it is not executed to avoid unhandled rejections`
      throw relocate(new Error(`${written} was not awaited. ${reason}:\n\nawait ${written}\n`), origin)
    })
    const step = `expect.poll().${chain.words.join('.')}()`
    const wait = (): Promise<void> => retry(assertion, read, chain, options)
    let outcome: Promise<void> | undefined
    return observedPromise(() => {
      dismiss()
      return (outcome ??= settings.traceStep(test, step, origin, wait).catch(error => {
        if (error instanceof Error && error.cause === undefined)
          Reflect.set(error, 'cause', relocate(new Error('Matcher did not succeed in time.'), origin))
        throw relocate(error, origin)
      }))
    })
  })
}
