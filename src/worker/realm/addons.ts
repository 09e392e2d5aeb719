import { escapeRegExp } from '../../model/escape-regexp.js'

/**
 * Compilers that were found to keep nothing outside the objects that they give out. Loading one again makes new
 * exports. `bench/addons.mjs` checks each of them.
 */
const STATELESS = [
  '@oxc-minify/binding-*',
  '@oxc-parser/binding-*',
  '@oxc-resolver/binding-*',
  '@oxc-transform/binding-*',
  '@rolldown/binding-*',
  '@rollup/rollup-*',
  '@swc/core-*',
  '@tailwindcss/oxide-*',
  'lightningcss-*',
]

const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//

/** An addon goes by the name of its package, or of its file if it is in none. */
export function addonName(path: unknown): string {
  const file = String(path).replaceAll('\\', '/')
  return PACKAGE.exec(file)?.[1] ?? file.slice(file.lastIndexOf('/') + 1)
}

export function isStateless(name: string, vouched: readonly string[]): boolean {
  const matches = (pattern: string): boolean =>
    new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`).test(name)
  return [...STATELESS, ...vouched].some(matches)
}
