import type { Settings } from '../config/resolved-types.js'
import type { SerializedError } from '../model/error.js'
import { userFrames } from '../text/stack.js'

/** Gives an error and its causes their `stacks`. */
export function addFrames(error: SerializedError, { onStackTrace }: Settings): void {
  // A cause may lead back to its error, which has its frames by then.
  for (
    let one: SerializedError | undefined = error;
    typeof one === 'object' && one !== null && !one.stacks;
    one = one.cause
  ) {
    one.stacks = userFrames(one, onStackTrace)
  }
}
