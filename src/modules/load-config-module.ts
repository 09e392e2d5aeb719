import { readFileSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { dirname, isAbsolute, join, normalize, resolve } from 'pathe'
import { loadVite, type Vite } from '../config/vite.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import type { Namespace } from '../model/basic-types.js'
import { type SourceModule, UNRESOLVED } from '../model/module-code.js'
import { findPackage } from '../system/find-package.js'
import { isRegularFile } from '../system/is-file.js'
import { HostEvaluator } from './host-evaluator.js'
import type { ConfigTrace } from './plugin-cache/config-trace.js'
import { specialId } from './resolver.js'
import { describeFailure, readSource } from './run-plugins.js'

const SUFFIXES = ['', '.ts', '.mts', '.js', '.mjs', '.cts', '.cjs', '.tsx', '.jsx', '.json']
const NEEDS_TRANSFORM = /\.(?:[cm]?ts|[jt]sx)$/

/**
 * Evaluates a config file and the sources that it imports, anew on each call. Vite's own loader would find a real
 * Vitest for `vitest/config` before any hook could step in.
 */
export async function loadConfigModule(
  path: string,
  trace: ConfigTrace,
): Promise<{ exports: Namespace; dependencies: string[] }> {
  const evaluator = new HostEvaluator({
    resolve: resolveImport,
    fetch: id => fetchSource(id, dirname(path), trace),
    adapt: (id, exports) => trace.noteImport(id, exports),
    env: () => process.env,
    interopDefault: false,
  })
  const exports = await evaluator.import(normalize(path))
  return { exports, dependencies: evaluator.files.filter(file => !file.includes('/node_modules/')) }
}

async function fetchSource(id: string, root: string, trace: ConfigTrace): Promise<SourceModule> {
  try {
    const source = readSource(id)
    trace.noteSource(id, source)
    const { code, map } = await toJavaScript(source, id, root)
    const compiled = compileModule(code, id, 'source')
    const targets = await Promise.all(compiled.imports.map(({ specifier }) => resolveImport(specifier, id)))
    return { id, file: id, compiled, map, targets }
  } catch (error) {
    return { id, error: describeFailure(error, id) }
  }
}

async function toJavaScript(source: string, file: string, root: string): Promise<{ code: string; map?: string }> {
  if (file.endsWith('.json')) return { code: `module.exports = ${source.replace(/^\uFEFF/, '')}` }
  if (!NEEDS_TRANSFORM.test(file)) return { code: source.replace(/^\uFEFF/, '') }
  const vite = await loadVite(root)
  const forOxc = { target: 'node20', tsconfig: false } as Parameters<Vite['transformWithOxc']>[2]
  const { code, map } = await ('transformWithOxc' in vite
    ? vite.transformWithOxc(source, file, forOxc)
    : (vite as Vite).transformWithEsbuild(source, file, { target: 'node20', tsconfigRaw: '{}' }))
  return { code, map: JSON.stringify(map) }
}

async function resolveImport(specifier: string, importer: string): Promise<string> {
  const special = specialId(specifier, true)
  if (special) return special
  const isPath = specifier.startsWith('.') || isAbsolute(specifier) || specifier.startsWith('file:')
  if (!isPath) return resolvePackage(specifier, importer)
  const path = specifier.startsWith('file:') ? fileURLToPath(specifier) : resolve(dirname(importer), specifier)
  return findFile(path) ?? UNRESOLVED + specifier
}

function findFile(path: string): string | undefined {
  const candidates = [
    ...SUFFIXES.map(suffix => path + suffix),
    path.replace(/\.([cm]?)js(x?)$/, '.$1ts$2'),
    ...SUFFIXES.map(suffix => join(path, `index${suffix}`)),
  ]
  const found = candidates.find(isRegularFile)
  return found && normalize(realpathSync(found))
}

async function resolvePackage(specifier: string, importer: string): Promise<string> {
  const file = await findEntry(specifier, importer)
  if (!file) return specifier === 'vite' ? import.meta.resolve('vite') : UNRESOLVED + specifier
  return NEEDS_TRANSFORM.test(file) || file.endsWith('.json') || importsVitest(specifier, importer, file)
    ? file
    : pathToFileURL(file).href
}

async function findEntry(specifier: string, importer: string): Promise<string | undefined> {
  const { resolve: resolveAsNode } = await import('import-meta-resolve')
  const asImport = (): string => fileURLToPath(resolveAsNode(specifier, pathToFileURL(importer).href))
  const asRequire = (): string => createRequire(importer).resolve(specifier)
  for (const attempt of [asImport, asRequire]) {
    try {
      const file = findFile(attempt())
      if (file) return file
    } catch {
      // A package may be there for `require` alone.
    }
  }
  return undefined
}

/** A shared config or a plugin that imports Vitest has to get Tutti, so it is evaluated like a source. */
function importsVitest(specifier: string, importer: string, entry: string): boolean {
  const folder = findPackage(specifier, dirname(importer))
  if (!folder || entry.endsWith('.cjs') || !readFileSync(join(folder, 'package.json'), 'utf8').includes('vitest"'))
    return false
  return /(?:from|import)\s*['"](?:vitest|@vitest\/[\w-]+)(?:\/[\w-]+)?['"]/.test(readFileSync(entry, 'utf8'))
}
