import { escapeRegExp } from '../../model/escape-regexp.js'
import { anticipate, type Ledger } from './intercept.js'

/**
 * Compilers and hashes that were found to keep nothing outside the objects that they give out. Loading one again makes new
 * exports. `bench/addons.mjs` checks each of them.
 */
const STATELESS = [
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

const SHARP = '@img/sharp-*'

/** All that sharp calls while it is imported. Each import sets the limits of its cache anew. */
const SHARP_AT_REST = new Set(['libvipsVersion', 'format', 'cache', 'concurrency', '_isUsingJemalloc', '_isUsingX64V2'])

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
  return [...STATELESS, SHARP, ...vouched].some(pattern => matches(name, pattern))
}

/** sharp keeps the images that it has read. But most files of an application import it, and never read one. */
export function guardAddon(name: string, exports: Record<string, Function>, ledger: Ledger): void {
  if (!matches(name, SHARP)) return
  const { concurrency } = exports
  const threads: unknown = concurrency?.(null)
  ledger.undo(() => concurrency?.(threads))
  for (const key of Object.keys(exports).filter(one => !SHARP_AT_REST.has(one)))
    anticipate(exports, key, () => ledger.doubt(`it used a native addon that keeps state, ${name}`))
}
