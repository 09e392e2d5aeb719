import { type Dialect, packageDialect } from '../../model/dialect/dialect.js'

let current: Dialect = packageDialect

/** An environment's `setup` is given no config, so the worker says beforehand which dialect holds. */
export function setEnvironmentDialect(dialect: Dialect): void {
  current = dialect
}

export function environmentDialect(): Dialect {
  return current
}
