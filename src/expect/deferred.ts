import { Assertion } from 'chai'
import type { Test } from '../model/task.js'
import { type Flags, recordSoftFailure } from './check.js'
import { settings } from './settings.js'

/** The rest of an assertion, such as `.not.toBe(1)`, kept to be run when its subject is known. */
export interface Chain {
  words: string[]
  /** Missing when the last word is a property, such as `true`. */
  args?: unknown[]
}

function ignore(): void {}

function isMethod(word: string): boolean {
  return typeof Object.getOwnPropertyDescriptor(Assertion.prototype, word)?.value === 'function'
}

/** Notes the words that follow, and calls `finish` at the first call, or when a last property is awaited. */
export function recordChain(
  assertion: object,
  finish: (chain: Chain) => PromiseLike<unknown>,
  words: string[] = [],
): unknown {
  return new Proxy(() => {}, {
    apply: (_target, _this, args) => finish({ words, args }),
    get(target, word) {
      if (word === 'then') {
        const isComplete = words.length > 0 && !isMethod(words.at(-1)!)
        return isComplete ? (...handlers: []) => finish({ words }).then(...handlers) : undefined
      }
      if (typeof word === 'symbol' || (word in Function.prototype && !Object.hasOwn(Assertion.prototype, word)))
        return Reflect.get(target, word)
      // Chai answers an unknown word with its suggestion.
      return word in assertion ? recordChain(assertion, finish, [...words, word]) : Reflect.get(assertion, word)
    },
  })
}

export function replayChain(assertion: object, { words, args }: Chain): unknown {
  const owner = words.slice(0, -1).reduce((current, word) => Reflect.get(current, word), assertion)
  const last = Reflect.get(owner, words.at(-1)!)
  return args ? Reflect.apply(last, owner, args) : undefined
}

/** Gives an error that was thrown in a later tick the frames of the place where the assertion was written. */
export function relocate<Thrown>(error: Thrown, origin: Error): Thrown {
  if (error instanceof Error)
    Reflect.set(error, 'stack', `${error.name}: ${error.message}\n${String(origin.stack).replace(/^Error.*\n/, '')}`)
  return error
}

/** A promise that tells when somebody waits for it. */
export function observedPromise<T>(observe: () => Promise<T>): Promise<T> {
  return {
    // oxlint-disable-next-line unicorn/no-thenable -- a real promise cannot tell that it is awaited
    then: (onFulfilled, onRejected) => observe().then(onFulfilled, onRejected),
    catch: onRejected => observe().catch(onRejected),
    finally: onFinally => observe().finally(onFinally),
    [Symbol.toStringTag]: 'Promise',
  }
}

const reminders = new WeakMap<Test, Set<() => void>>()

/** Calls `remind` when the test ends, unless the returned function is called first. */
export function remindUnlessAwaited(test: Test, remind: () => void): () => void {
  const list = reminders.get(test) ?? new Set()
  reminders.set(test, list.add(remind))
  return () => void list.delete(remind)
}

/** Takes the reminders that a test has left. */
export function takeReminders(test: Test): Iterable<() => void> {
  const list = reminders.get(test) ?? []
  reminders.delete(test)
  return list
}

function warnUnlessAwaited(test: Test, written: string, origin: Error): () => void {
  return remindUnlessAwaited(test, () => {
    const place = String(origin.stack).split('\n').slice(1, 2).join('')
    const advice = 'It was awaited at the end of the test. Please remember to await the assertion.'
    console.warn(`Promise returned by \`${written}\` was not awaited. ${advice}\n${place}`)
  })
}

function failUnlessAwaited(test: Test, written: string, origin: Error): () => void {
  let isAwaited = false
  settings.checkAtEnd(test, () => {
    if (isAwaited) return
    const rule = 'This assertion is asynchronous and must be awaited'
    const reason = `${rule}; otherwise, it is not guaranteed to complete before the test finishes`
    throw relocate(
      new Error(`Promise returned by \`${written}\` was not awaited. ${reason}:\n\nawait ${written}\n`),
      origin,
    )
  })
  return () => void (isAwaited = true)
}

/** Has the runner wait for an assertion that the test forgets to await. `written` is how the warning quotes it. */
export function trackAssertion(
  flags: Flags,
  outcome: Promise<unknown>,
  written: string,
  origin: Error,
): Promise<unknown> {
  const promise = flags.soft ? outcome.catch(error => recordSoftFailure(flags, error)) : outcome
  const test = flags['vitest-test']
  if (!test) return promise
  const promises = (test.promises ??= [])
  promises.push(promise)
  const settled = promise.then(ignore, ignore)
  const complain = settings.config.dialect.failsUnawaitedAssertions ? failUnlessAwaited : warnUnlessAwaited
  const dismiss = complain(test, written, origin)
  return observedPromise(() => {
    dismiss()
    // From here on a failure is the test's to handle.
    void settled.then(() => {
      if (promises.includes(promise)) promises.splice(promises.indexOf(promise), 1)
    })
    return promise
  })
}
