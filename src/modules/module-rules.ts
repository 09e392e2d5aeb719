import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { dirname, join, relative } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { compileModule } from '../evaluator/compile/compile-module.js'
import { withoutFrames } from '../model/error.js'
import type { FileInput } from '../model/inputs.js'
import type { NestedHoist } from '../model/module-code.js'
import { readInput } from './inputs/disk-inputs.js'
import type { Transformed } from './transform-cache.js'

function placeOf({ code, map }: Transformed, offset: number): string {
  const lines = code.slice(0, offset).split('\n')
  const written = { line: lines.length, column: lines.at(-1)!.length }
  const original = map ? originalPositionFor(new TraceMap(map), written) : written
  return `${original.line ?? written.line}:${(original.column ?? written.column) + 1}`
}

function nestedHoistsError(name: string, calls: NestedHoist[], transformed: Transformed): Error {
  const list = calls.map(
    ({ method, path, offset }) =>
      `- vi.${method}(${path ? `'${path}'` : ''}) at ${name}:${placeOf(transformed, offset)}`,
  )
  const subject = calls.length === 1 ? `1 call in "${name}" was` : `${calls.length} calls in "${name}" were`
  const advice = 'Such a call runs before everything else in its file. Move it to the top level, or use vi.doMock.'
  return withoutFrames(
    new Error(`${subject} defined outside of the module's top level scope:\n\n${list.join('\n')}\n\n${advice}`),
  )
}

/** The `type` of the nearest package.json. What is looked at is added to `read`. */
function packageTypeAt(folder: string, read: FileInput[]): unknown {
  const { input, content } = readInput(join(folder, 'package.json'))
  read.push(input)
  if (content) return (JSON.parse(new TextDecoder().decode(content)) as { type?: unknown }).type
  return dirname(folder) === folder ? undefined : packageTypeAt(dirname(folder), read)
}

/** As Node decides: by the extension, then by the package's `type`, and then by the syntax. */
function isCommonJs(file: string, { compiled }: Transformed, read: FileInput[]): boolean {
  if (/\.[cm][jt]s$/.test(file)) return /\.c[jt]s$/.test(file)
  const type = packageTypeAt(dirname(file), read)
  if (type === 'module' || type === 'commonjs') return type === 'commonjs'
  const { imports, exports, topLevelAwait, code } = compiled
  return imports.length + exports.length === 0 && !topLevelAwait && !code.includes('__vi__.meta')
}

/**
 * Applies what the config says about a source after any cache, so that a stored transform serves every config. The
 * files that decided are added to `read`.
 */
export function applyModuleRules(
  file: string,
  transformed: Transformed,
  config: Settings,
  read: FileInput[],
): Transformed {
  const { nestedHoists, usesCommonJs } = transformed.compiled
  if (nestedHoists && config.dialect.refusesNestedHoisting)
    throw nestedHoistsError(relative(config.root, file), nestedHoists, transformed)
  if (config.injectCjsGlobals || !usesCommonJs || isCommonJs(file, transformed, read)) return transformed
  return { ...transformed, compiled: compileModule(transformed.code, file, 'source', { withoutCommonJs: true }) }
}
