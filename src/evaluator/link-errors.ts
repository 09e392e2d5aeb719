import { withoutFrames } from '../model/error.js'
import { withSlashes } from '../model/with-slashes.js'
import type { ModuleDefinition, ModuleSource } from './module-source.js'

/** The error for an import that leads nowhere, in Node's words. */
export function notFoundError(specifier: string, importer: string | undefined, source?: ModuleSource): Error {
  const kind = /^(?:[./#]|[a-z][\w+.-]*:)/i.test(specifier) ? 'module' : 'package'
  const installedAt = importer && source?.findPackage?.(specifier, importer)
  const advice = 'Check its package.json, and build it if it needs that.'
  const hint = installedAt ? `\nIt is installed in ${withSlashes(installedAt)}, but has no such entry. ${advice}` : ''
  const error = new Error(`Cannot find ${kind} '${specifier}'${importer ? ` imported from ${importer}` : ''}${hint}`)
  return Object.assign(withoutFrames(error), { code: 'ERR_MODULE_NOT_FOUND' })
}

/**
 * Ends an error's stack with the import that asked for the module: a declaration by its index, or any place in the
 * importer.
 */
export function atImport(
  error: Error,
  importer: ModuleDefinition | undefined,
  via: number | string | undefined,
): Error {
  if (!importer) return error
  const dynamic = typeof via === 'string' ? importer.compiled.code.indexOf(via) : -1
  const offset = typeof via === 'number' ? importer.compiled.imports[via].offset : Math.max(dynamic - 1, 0)
  error.stack += `\n    at ${importer.locate(offset)}`
  return error
}

/** Node refuses a package that names an export which is not there, or which two modules behind `export *` have. */
export function checkNamedImports(
  importer: ModuleDefinition,
  index: number,
  exporter: { resolve: (name: string) => unknown },
): void {
  const { specifier, names } = importer.compiled.imports[index]
  for (const name of names) {
    const resolution = exporter.resolve(name)
    if (resolution !== 'missing' && resolution !== 'ambiguous') continue
    const fault =
      resolution === 'missing' ? 'does not provide an export named' : 'contains conflicting star exports for name'
    const error = new SyntaxError(`The requested module '${specifier}' ${fault} '${name}'`)
    throw atImport(withoutFrames(error), importer, index)
  }
}
