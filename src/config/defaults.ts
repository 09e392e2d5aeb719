import { options } from './options.js'
import { readPath, writePath } from './values.js'

/** Gives each option without a value the default of the table. */
export function withDefaults<T extends object>(given: T): T {
  const filled = { ...given }
  for (const [path, option] of Object.entries(options)) {
    if (option.default !== undefined && readPath(filled, path) == null)
      writePath(filled, path, structuredClone(option.default))
  }
  return filled
}
