import { readFileSync } from 'node:fs'
import { basename, extname } from 'pathe'
import type { DevEnvironment } from 'vite'
import { notFoundError } from '../evaluator/link-errors.js'
import type { SerializedError } from '../model/error.js'
import type { FileInput } from '../model/inputs.js'
import { EMPTY_MAP, withoutQuery } from '../model/module-code.js'
import { readOwnMap } from './own-map.js'
import { inFlightKey, type TransformState } from './plugins.js'
import type { Observation } from './vite-internals/observe-plugins.js'

/** A module after Vite's plugins. */
export interface PluginOutput extends Observation {
  code: string
  /** As JSON, without the sources' text. */
  map: string | undefined
  /** The source map that its file names. */
  mapFile: FileInput | undefined
  /** The file as it was on disk, if it may hold inline snapshots. */
  written: string | undefined
}

interface RawMap {
  mappings?: string
  sources?: (string | null)[]
  names?: string[]
}

type Input = { code: string; map?: unknown; moduleType?: string; mapFile?: FileInput; written?: string }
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

/** Loads and transforms a module. `source` stands for its file, and only with `mayLoad` are plugins asked first. */
export async function runPlugins(
  environment: DevEnvironment,
  { inFlight }: TransformState,
  id: string,
  { source, mayLoad }: { source: string | undefined; mayLoad: boolean },
): Promise<PluginOutput> {
  const key = inFlightKey(environment.name, id)
  const observation: Observation = { watched: undefined, searches: [] }
  inFlight.set(key, observation)
  try {
    const input = await (mayLoad || source === undefined ? load(environment, id, source) : fromFile(source, id))
    const options = { inMap: input.map, moduleType: input.moduleType ?? MODULE_TYPES[extname(withoutQuery(id))] }
    const { code, map } = await environment.pluginContainer.transform(input.code, id, options as TransformOptions)
    const { mapFile, written } = input
    const ownMap = mapsNothing(input.map) ? EMPTY_MAP : compactMap(code === input.code ? input.map : map)
    return { ...observation, code, map: ownMap, mapFile, written }
  } finally {
    inFlight.delete(key)
  }
}

async function load(environment: DevEnvironment, id: string, source: string | undefined): Promise<Input> {
  const loaded = await environment.pluginContainer.load(id)
  if (typeof loaded === 'string') return { code: loaded }
  return typeof loaded?.code === 'string'
    ? (loaded as Input)
    : fromFile(source ?? readSource(withoutQuery(id)), withoutQuery(id))
}

async function fromFile(code: string, file: string): Promise<Input> {
  const own = await readOwnMap(code, file)
  // With a map of its own, its positions are those of another file.
  return { code, ...own, written: !own.map && /snap/i.test(code) ? code : undefined }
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

function readMap(map: unknown): RawMap {
  return (typeof map === 'string' ? JSON.parse(map) : (map ?? {})) as RawMap
}

/** That is how a bundler marks code of its own. A map without sources only says that a plugin made none. */
function mapsNothing(map: unknown): boolean {
  const { mappings, sources = [] } = readMap(map)
  return sources.length > 0 && /^;*$/.test(mappings ?? '')
}

function compactMap(map: unknown): string | undefined {
  const { mappings, sources, names = [] } = readMap(map)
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
