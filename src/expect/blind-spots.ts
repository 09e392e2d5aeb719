// A blind spot is where Vitest passes an assertion because it does not look. By default Tutti gives the same verdict,
// and warns. With `expect.strict`, it gives the right one.
import { isInternalFrame, parseStack } from '../text/stack.js'
import { settings } from './settings.js'

interface Watch {
  /** What the assertion under way has let pass so far. */
  overlooked: string | undefined
  /** The last thing that it did not let pass, with `expect.strict`. */
  refused: string | undefined
  /** Whether a closer look is under way, which lets nothing pass. */
  isClose: boolean
}

const watch: Watch = { overlooked: undefined, refused: undefined, isClose: false }

export function isLookingClosely(): boolean {
  return watch.isClose || !!settings.config.expect.strict
}

/** Gives the verdict on something that only a blind spot lets pass. `reason` says what is not seen. */
export function overlook(reason: string): boolean {
  if (!isLookingClosely()) return !!(watch.overlooked ??= reason)
  watch.refused = reason
  return false
}

/** Gives the verdict on something that Vitest passes unseen. `isRight` takes the look that Vitest does not. */
export function lookCloser(reason: string, isRight: () => boolean): boolean {
  if (isLookingClosely()) return isRight() || overlook(reason)
  if (watch.overlooked) return true
  let isWrong = false
  watch.isClose = true
  try {
    isWrong = !isRight()
  } catch {
    // This look is only for a warning, and must not change the verdict.
  }
  watch.isClose = false
  return !isWrong || overlook(reason)
}

/** Runs a test. If it fails, what it overlooked on the way has had no effect. */
export function tentatively(test: () => boolean): boolean {
  const before = watch.overlooked
  if (test()) return true
  watch.overlooked = before
  return false
}

/** Like `some`, but nothing counts as overlooked if one item passes without that. */
export function somePass<Item>(items: Iterable<Item>, test: (item: Item) => boolean): boolean {
  const before = watch.overlooked
  let first: string | undefined
  for (const item of items) {
    watch.overlooked = undefined
    if (!test(item)) continue
    const { overlooked } = watch as Watch
    watch.overlooked = before
    if (!overlooked) return true
    first ??= overlooked
  }
  watch.overlooked = before ?? first
  return first !== undefined
}

/** Why `expect.strict` has failed the assertion under way, if it has. */
export function strictRefusal(): string | undefined {
  return settings.config.expect.strict ? watch.refused : undefined
}

/** Starts to watch an assertion. Hand the result to `endWatch`, since assertions can nest. */
export function beginWatch(): string | undefined {
  const outer = watch.overlooked
  watch.overlooked = watch.refused = undefined
  return outer
}

/** Gives what the assertion has overlooked. */
export function endWatch(outer: string | undefined): string | undefined {
  const { overlooked } = watch
  watch.overlooked = outer
  return overlooked
}

/** Tells the user, once for each place in a test file's run. `origin` has the stack of the assertion. */
export function warnOfBlindSpot(matcher: string, reason: string, origin: Error): void {
  const frame = parseStack(origin.stack ?? '').find(one => !isInternalFrame(one))
  const place = frame ? `${frame.file}:${frame.line}:${frame.column}` : (settings.testPath() ?? 'an unknown place')
  const advice = 'With the option expect.strict, it fails.'
  settings.warnOnce(place, `Warning: ${matcher} at ${place} passes as in Vitest, but ${reason}. ${advice}`)
}
