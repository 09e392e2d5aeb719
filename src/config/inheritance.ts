import { options } from './options.js'
import type { GivenOptions } from './types.js'
import { readPath, toArray, writePath } from './values.js'

/** The flags that reach every project. */
export function projectOverrides(flags: GivenOptions): GivenOptions {
  const overrides: GivenOptions = {}
  for (const [path, { scope }] of Object.entries(options)) {
    const value = readPath(flags, path)
    if (value != null && (scope === 'inherited' || scope === 'overridden')) writePath(overrides, path, value)
  }
  return overrides
}

/** A project's own options, with those that the root decides or passes down. */
export function inherit(own: GivenOptions, root: GivenOptions): GivenOptions {
  const test = { ...own }
  for (const [path, { scope }] of Object.entries(options)) {
    const isShared = scope === 'root' || scope === 'caller' || (scope === 'inherited' && readPath(own, path) == null)
    if (isShared) writePath(test, path, readPath(root, path))
  }
  const tags = [
    ...toArray(root.tags).filter(tag => !own.tags?.some(({ name }) => name === tag.name)),
    ...toArray(own.tags),
  ]
  return { ...test, tags, env: { ...root.env, ...own.env } }
}
