import { now, sleep } from '../model/real-time.js'
import { flagsOf } from './check.js'
import { type Chain, observedPromise, recordChain, relocate, remindUnlessAwaited, replayChain } from './deferred.js'
import { settings } from './settings.js'
import type { ExpectPollOptions } from './types/expect.js'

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

async function retry(assertion: object, read: () => unknown, chain: Chain, options: ExpectPollOptions): Promise<void> {
  const defaults = settings.config.expect.poll
  const { interval = defaults?.interval ?? 50, timeout = defaults?.timeout ?? 1000 } = options
  const flags = flagsOf(assertion)
  const deadline = now() + timeout
  flags._name = chain.words.at(-1)
  for (;;) {
    flags._isLastPollAttempt = now() >= deadline || flags['vitest-test']?.context.signal.aborted
    try {
      flags.object = await read()
      return void (await replayChain(assertion, chain))
    } catch (error) {
      if (flags._isLastPollAttempt) throw error
    }
    await sleep(Math.min(interval, Math.max(0, deadline - now())))
    settings.advanceFakeTimers(interval)
  }
}

/**
 * Repeats the rest of an assertion on what `read` gives, until it holds or the time is up. Nothing runs until it is
 * awaited.
 */
export function poll(assertion: object, read: () => unknown, options: ExpectPollOptions): unknown {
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
    let outcome: Promise<void> | undefined
    return observedPromise(() => {
      dismiss()
      return (outcome ??= retry(assertion, read, chain, options).catch(error => {
        if (error instanceof Error && error.cause === undefined)
          Reflect.set(error, 'cause', relocate(new Error('Matcher did not succeed in time.'), origin))
        throw relocate(error, origin)
      }))
    })
  })
}
