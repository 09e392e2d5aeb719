import { spawnSync } from 'node:child_process'
import { lstatSync, type Stats } from 'node:fs'
import { isBuiltin } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'

const { parse, stringify } = JSON
const { execPath, execArgv } = process
const STARTED = Date.now()

const ASK = `import { writeSync } from 'node:fs'
import { createRequire } from 'node:module'
const [kind, specifier, parent, options] = JSON.parse(process.argv[1])
try {
  const found = kind === 'import'
    ? import.meta.resolve(specifier, parent)
    : createRequire(parent).resolve(specifier, options ?? undefined)
  writeSync(3, JSON.stringify({ found }))
} catch ({ message, code }) {
  writeSync(3, JSON.stringify({ message, code }))
}`

/** A question to Node's resolver. `parent` is a URL for an import, and a path for `require`. */
export type Question = [kind: 'import' | 'require', specifier: string, parent: string, options?: unknown]

/** Retires the worker, and tells whether it has run an earlier file. */
let onChange: () => boolean = () => false

export function watchPackages(listener: () => boolean): void {
  onChange = listener
}

function statusOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false })
  } catch {
    return undefined
  }
}

function* foldersFrom(folder: string): Generator<string> {
  yield folder
  if (dirname(folder) !== folder) yield* foldersFrom(dirname(folder))
}

/** Where the package behind a specifier may be, nearest first. */
function candidatesFor(specifier: string, folders: string[]): string[] {
  if (specifier.startsWith('.') || isAbsolute(specifier)) return folders.map(folder => resolve(folder, specifier))
  const ancestors = folders.flatMap(folder => [...foldersFrom(folder)])
  if (specifier.startsWith('#')) return ancestors
  const name = specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
  return ancestors.map(folder => join(folder, 'node_modules', name))
}

/** Whether the package's manifest, or the link to the package, is younger than the worker. */
function hasChanged([kind, specifier, parent, options]: Question): boolean {
  const { paths } = (options ?? {}) as { paths?: string[] }
  const folders = Array.isArray(paths) ? paths : [dirname(kind === 'import' ? fileURLToPath(parent) : parent)]
  for (const folder of candidatesFor(specifier, folders)) {
    const [link, manifest] = [statusOf(folder), statusOf(join(folder, 'package.json'))]
    if (link?.isSymbolicLink() && link.ctimeMs > STARTED) return true
    if (manifest) return manifest.ctimeMs > STARTED
  }
  return false
}

function askNewProcess(question: Question): string {
  const args = [...execArgv, '--input-type=module', '--eval', ASK, stringify(question)]
  const { output, error } = spawnSync(execPath, args, { stdio: ['ignore', 'ignore', 'pipe', 'pipe'], encoding: 'utf8' })
  if (!output?.[3]) throw new Error(`Node could not resolve "${question[1]}": ${error?.message ?? output[2]}`)
  const { found, message, code } = parse(output[3]) as { found?: string; message?: string; code?: string }
  if (found === undefined) throw Object.assign(new Error(message), { code })
  return found
}

/**
 * Node keeps each package.json and each link that its resolver has read, for the life of the process. So a question
 * about a package that has changed ends the worker, and goes to a new process if an earlier file may have asked it.
 * What installed packages ask is left to `ask`: there is too much of it.
 */
export function resolveAsNew(question: Question, ask: () => string): string {
  const [kind, specifier, parent] = question
  const isChecked = !parent.includes('node_modules') && (kind === 'require' || parent.startsWith('file:'))
  return isChecked && !isBuiltin(specifier) && hasChanged(question) && onChange() ? askNewProcess(question) : ask()
}
