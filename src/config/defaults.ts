import { isAgent } from 'std-env'
import { type Dialect, packageDialect } from '../model/dialect/dialect.js'
import { options } from './options.js'
import { readPath, writePath } from './values.js'

/** Gives each option without a value the default of the table. */
export function withDefaults<T extends object>(given: T, dialect: Dialect = packageDialect): T {
  const filled = { ...given }
  for (const [path, option] of Object.entries(options)) {
    const value = option.defaultIn ? option.defaultIn(dialect) : option.default
    if (value !== undefined && readPath(filled, path) == null) writePath(filled, path, structuredClone(value))
  }
  return filled
}

/** The reporters of a run whose config names none. */
export function defaultReporters(): string[] {
  return [isAgent ? 'agent' : 'default', ...(process.env.GITHUB_ACTIONS === 'true' ? ['github-actions'] : [])]
}
