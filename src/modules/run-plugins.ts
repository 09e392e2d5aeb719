import { existsSync, readFileSync } from 'node:fs'
import { basename, dirname, extname, resolve } from 'pathe'
import type { DevEnvironment } from 'vite'
import { notFoundError } from '../evaluator/link-errors.js'
import type { SerializedError } from '../model/error.js'
import { withoutQuery } from '../model/module-code.js'
import { inFlightKey, type TransformState } from './plugins.js'

/** A module after Vite's plugins. */
export interface PluginOutput {
  code: string
  /** As JSON, without the sources' text. */
  map: string | undefined
  /** Other files that went into it. */
  watched: string[]
  /** The file as it was on disk, if it may hold inline snapshots. */
  written: string | undefined
}

interface RawMap {
  mappings?: string
  sources?: (string | null)[]
  names?: string[]
  sourceRoot?: string
}

type Input = { code: string; map?: unknown; moduleType?: string; isFromFile?: true }
type TransformOptions = Parameters<DevEnvironment['pluginContainer']['transform']>[2]

const MODULE_TYPES: Record<string, string> = {
  '.ts': 'ts',
  '.mts': 'ts',
  '.cts': 'ts',
  '.tsx': 'tsx',
  '.jsx': 'jsx',
  '.json': 'json',
  '.css': 'css',
}

/** Loads and transforms a module. `source` is its text, when no plugin could load it otherwise. */
export async function runPlugins(
  environment: DevEnvironment,
  { inFlight }: TransformState,
  id: string,
  source?: string,
): Promise<PluginOutput> {
  const [key, watched] = [inFlightKey(environment.name, id), new Set<string>()]
  inFlight.set(key, watched)
  try {
    const input = source === undefined ? await load(environment, id) : fromFile(source, id)
    const options = { inMap: input.map, moduleType: input.moduleType ?? MODULE_TYPES[extname(withoutQuery(id))] }
    const { code, map } = await environment.pluginContainer.transform(input.code, id, options as TransformOptions)
    const written = input.isFromFile && /snap/i.test(input.code) ? input.code : undefined
    return { code, map: compactMap(code === input.code ? input.map : map), watched: [...watched], written }
  } finally {
    inFlight.delete(key)
  }
}

async function load(environment: DevEnvironment, id: string): Promise<Input> {
  const loaded = await environment.pluginContainer.load(id)
  if (typeof loaded === 'string') return { code: loaded }
  return typeof loaded?.code === 'string' ? (loaded as Input) : fromFile(readSource(withoutQuery(id)), withoutQuery(id))
}

export function readSource(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch (error) {
    throw /^(?:ENOENT|EISDIR|ERR_INVALID_ARG_VALUE)$/.test((error as NodeJS.ErrnoException).code ?? '')
      ? notFoundError(file, undefined)
      : error
  }
}

/** A built file may bring a map of its own. */
function fromFile(code: string, file: string): Input {
  const url = /^\/\/# sourceMappingURL=(\S+)\s*$/.exec(code.slice(code.trimEnd().lastIndexOf('\n') + 1))?.[1]
  if (!url) return { code, isFromFile: true }
  try {
    const inline = url.startsWith('data:')
    const path = inline ? file : resolve(dirname(file), decodeURIComponent(url))
    if (!existsSync(path)) return { code }
    const map = JSON.parse(
      inline ? Buffer.from(url.slice(url.indexOf(',') + 1), 'base64').toString() : readFileSync(path, 'utf8'),
    ) as RawMap
    const sources = map.sources!.map(name => resolve(dirname(path), map.sourceRoot ?? '', name ?? ''))
    return typeof map.mappings === 'string' ? { code, map: { ...map, sources, sourceRoot: undefined } } : { code }
  } catch {
    // A damaged map only costs the original positions.
    return { code }
  }
}

function compactMap(map: unknown): string | undefined {
  const { mappings, sources, names = [] } = (typeof map === 'string' ? JSON.parse(map) : (map ?? {})) as RawMap
  return mappings && sources ? JSON.stringify({ version: 3, sources, names, mappings }) : undefined
}

interface PluginError extends Error {
  code?: string
  id?: string
  plugin?: string
  loc?: { file?: string; line: number; column: number }
  errors?: { loc?: PluginError['loc']; location?: PluginError['loc'] }[]
}

/** Why a module could not be transformed, with a stack that holds only its position in that module. */
export function describeFailure(thrown: unknown, id: string): SerializedError {
  const error: PluginError = thrown instanceof Error ? thrown : new Error(String(thrown))
  const file = withoutQuery(id)
  const place = error.errors?.[0]?.loc ?? error.errors?.[0]?.location ?? error.loc
  const position = place ? `${file}:${place.line}:${place.column + 1}` : undefined
  const namesPlace =
    error.message.includes(file) || (place && error.message.includes(`${basename(file)}:${place.line}`))
  const message = namesPlace ? error.message : `${error.message.trimEnd()}\nwhile transforming ${position ?? file}`
  const frames = position
    ? [`    at ${position}`]
    : (error.stack ?? '').split('\n').filter(line => /^\s+at /.test(line) && !/node_modules|node:/.test(line))
  return {
    name: error.name,
    message,
    stack: [`${error.name}: ${message}`, ...frames].join('\n'),
    ...(error.code && { code: error.code }),
    ...(error.plugin && { plugin: error.plugin }),
  }
}
