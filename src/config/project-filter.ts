import { escapeRegExp } from '../model/escape-regexp.js'

function matches(pattern: string, name: string): boolean {
  const source = pattern.split('*').map(escapeRegExp).join('.*')
  return new RegExp(`^${source}$`, 'i').test(name)
}

/** A name passes when it matches a plain pattern, if there is one, and no pattern that starts with `!`. */
export function matchesProjectFilter(patterns: readonly string[], name: string): boolean {
  const wanted = patterns.filter(pattern => !pattern.startsWith('!'))
  if (patterns.some(pattern => pattern.startsWith('!') && matches(pattern.slice(1), name))) return false
  return wanted.length === 0 || wanted.some(pattern => matches(pattern, name))
}

/** A project that goes by several names runs if the filter names one of them, and leaves out none. */
export function selectsProject(patterns: readonly string[], names: string[]): boolean {
  const exclusions = patterns.filter(pattern => pattern.startsWith('!'))
  return (
    names.every(name => matchesProjectFilter(exclusions, name)) &&
    names.some(name => matchesProjectFilter(patterns, name))
  )
}
