import type { ProvidedContext } from '../model/context.js'
import { currentFile } from './current-file.js'

/** A value that the config's `provide`, or a global setup, gave to the tests. */
export function inject<Key extends keyof ProvidedContext & string>(key: Key): ProvidedContext[Key] {
  const { provided } = currentFile().platform
  return (Object.hasOwn(provided, key) ? provided[key] : undefined) as ProvidedContext[Key]
}
