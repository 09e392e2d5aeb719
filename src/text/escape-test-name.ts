import { escapeRegExp } from '../model/escape-regexp.js'

const PLACEHOLDER = /(\$\{[^}]*\}|\$[\w.]+|%[sdifjoOc#$%])/

function patternOf(placeholder: string): string {
  if (placeholder === '%%') return '%'
  return /^%[i#$]$/.test(placeholder) ? '\\d+?' : '.+?'
}

/**
 * The source of a pattern that matches a parsed test's name. In a dynamic name, each placeholder matches whatever fills
 * it.
 */
export function escapeTestName(label: string, dynamic: boolean): string {
  if (!dynamic) return escapeRegExp(label)
  return label
    .split(PLACEHOLDER)
    .map((part, index) => (index % 2 ? patternOf(part) : escapeRegExp(part)))
    .join('')
}
