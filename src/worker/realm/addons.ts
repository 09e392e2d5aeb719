import { escapeRegExp } from '../../model/escape-regexp.js'
import { ADDON_GUARDS } from './addon-guards.js'
import type { Ledger } from './intercept.js'

/**
 * Compilers, hashes and decoders that were found to keep nothing outside the objects that they give out. Loading one again makes new
 * exports. `bench/addons.mjs` checks each of them.
 */
const STATELESS = [
  '@msgpackr-extract/msgpackr-extract-*',
  '@node-rs/argon2-*',
  '@node-rs/bcrypt-*',
  '@oxc-minify/binding-*',
  '@oxc-parser/binding-*',
  '@oxc-resolver/binding-*',
  '@oxc-transform/binding-*',
  '@rolldown/binding-*',
  '@rollup/rollup-*',
  '@swc/core-*',
  '@tailwindcss/oxide-*',
  'argon2',
  'bcrypt',
  'lightningcss-*',
]

const PACKAGE = /^.*\/node_modules\/((?:@[^/]+\/)?[^/]+)\//

/** An addon goes by the name of its package, or of its file if it is in none. */
export function addonName(path: unknown): string {
  const file = String(path).replaceAll('\\', '/')
  return PACKAGE.exec(file)?.[1] ?? file.slice(file.lastIndexOf('/') + 1)
}

function matches(name: string, pattern: string): boolean {
  return new RegExp(`^${pattern.split('*').map(escapeRegExp).join('.*')}$`).test(name)
}

/** Whether a worker can go on after a file has loaded this addon. */
export function mayBeReloaded(name: string, vouched: readonly string[]): boolean {
  return [...STATELESS, ...Object.keys(ADDON_GUARDS), ...vouched].some(pattern => matches(name, pattern))
}

export function guardAddon(name: string, exports: object, ledger: Pick<Ledger, 'undo' | 'doubt'>): void {
  const guard = Object.entries(ADDON_GUARDS).find(([pattern]) => matches(name, pattern))?.[1]
  guard?.(exports, ledger.undo, () => ledger.doubt(`it used a native addon that keeps state, ${name}`))
}
