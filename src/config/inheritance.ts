import type { Dialect } from '../model/dialect/dialect.js'
import { type Option, options } from './options.js'
import type { GivenOptions } from './types.js'
import { readPath, toArray, writePath } from './values.js'

function scopesIn(dialect: Dialect): [path: string, scope: Option['scope']][] {
  return Object.entries(options).map(([path, { scope, scopeIn }]) => [path, scopeIn?.(dialect) ?? scope])
}

/** The flags that reach every project. */
export function projectOverrides(flags: GivenOptions, dialect: Dialect): GivenOptions {
  const overrides: GivenOptions = {}
  for (const [path, scope] of scopesIn(dialect)) {
    const value = readPath(flags, path)
    if (value != null && (scope === 'inherited' || scope === 'overridden')) writePath(overrides, path, value)
  }
  return overrides
}

/** A project's own options, with those that the root decides or passes down. */
export function inherit(own: GivenOptions, root: GivenOptions, dialect: Dialect): GivenOptions {
  const test = { ...own }
  for (const [path, scope] of scopesIn(dialect)) {
    const isShared = scope === 'root' || scope === 'caller' || (scope === 'inherited' && readPath(own, path) == null)
    if (isShared) writePath(test, path, readPath(root, path))
  }
  const tags = [
    ...toArray(root.tags).filter(tag => !own.tags?.some(({ name }) => name === tag.name)),
    ...toArray(own.tags),
  ]
  return { ...test, tags, env: { ...root.env, ...own.env } }
}
