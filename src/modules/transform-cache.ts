import { join } from 'pathe'
import type { DevEnvironment } from 'vite'
import { COMPILER_VERSION } from '../evaluator/compile/compile-module.js'
import type { FileInput } from '../model/inputs.js'
import type { CompiledModule } from '../model/module-code.js'
import { version } from '../model/version.js'
import { createDebug } from '../system/debug.js'
import { DiskCache } from '../system/disk-cache.js'
import { digestOf, isCurrent } from './inputs/disk-inputs.js'
import { toolVersions } from './vite-internals/tool-versions.js'

const debug = createDebug('tutti:cache')

/**
 * A module after Vite's plugins and our compiler. It says nothing of what its imports resolve to, which is worked out
 * for each run.
 */
export interface Transformed {
  /** After the plugins, still an ES module. */
  code: string
  map: string | undefined
  compiled: CompiledModule
  /** The file as it was on disk, if it may hold inline snapshots. */
  written?: string | undefined
}

/** The digests of the inputs that are known before a module is transformed. */
export interface TransformKey {
  source: string
  tsconfigs: string
  plugins: string
}

export interface StoredTransform {
  transformed: Transformed
  /** The other files that turned out to go into it. */
  read: FileInput[]
}

type Entry = StoredTransform & TransformKey

const FORMAT = '3'

/** Below this, compiling is quicker than reading an entry. */
const SMALLEST_COMPILED = 500

/** Keeps transforms on disk, each with the inputs that it was made from. */
export class TransformCache {
  readonly #disk: DiskCache | undefined
  readonly #settings: string

  constructor(environment: DevEnvironment, cacheDir: string | undefined) {
    const tools = toolVersions(environment)
    this.#settings = digestOfSettings(environment, tools)
    this.#disk = cacheDir && tools ? new DiskCache(join(cacheDir, 'sources')) : undefined
  }

  get isOn(): boolean {
    return !!this.#disk
  }

  get(id: string, key: TransformKey): StoredTransform | undefined {
    const found = this.#disk?.find(`${this.#settings} ${id}`, FORMAT) ?? 'the cache is off'
    const stored = typeof found === 'string' ? undefined : (JSON.parse(found.toString()) as Entry)
    const reason = stored ? changeIn(stored, key) : found
    debug?.(reason ? `miss ${id}: ${reason}` : `hit ${id}`)
    return reason ? undefined : stored
  }

  set(id: string, key: TransformKey, { transformed, read }: StoredTransform): void {
    this.#disk?.set(`${this.#settings} ${id}`, FORMAT, JSON.stringify({ ...key, read, transformed }))
  }

  /** The result of one step, for a module that is not stored whole. */
  getPart<Value>(name: string, key: string): Value | undefined {
    const found = this.#disk?.find(`${this.#settings} part ${name}`, `${FORMAT} ${key}`) ?? 'the cache is off'
    return typeof found === 'string' ? undefined : (JSON.parse(found.toString()) as Value)
  }

  setPart(name: string, key: string, json: string): void {
    this.#disk?.set(`${this.#settings} part ${name}`, `${FORMAT} ${key}`, json)
  }

  /** Our own step depends on nothing but its input, whatever made that. */
  compile(id: string, code: string, compile: () => CompiledModule): CompiledModule {
    if (!this.#disk || code.length < SMALLEST_COMPILED) return compile()
    const [name, key] = [`compiled ${id}`, digestOf(code)]
    const stored = this.getPart<CompiledModule>(name, key)
    if (stored) return stored
    const compiled = compile()
    this.setPart(name, key, JSON.stringify(compiled))
    return compiled
  }
}

function changeIn(stored: Entry, { source, tsconfigs, plugins }: TransformKey): string | undefined {
  if (stored.source !== source) return 'its text changed'
  if (stored.tsconfigs !== tsconfigs) return 'a tsconfig changed'
  if (stored.plugins !== plugins) return 'its plugins, or what they depend on, changed'
  const changed = stored.read.find(input => !isCurrent(input))
  return changed && `${changed.path} changed`
}

function digestOfSettings({ config, name, plugins }: DevEnvironment, tools: string | undefined): string {
  const { oxc, esbuild, json, define, base, mode, isProduction, root, keepProcessEnv, consumer, build } = config
  const options = { oxc, esbuild, json, define, base, mode, isProduction, root, keepProcessEnv, consumer }
  const steps = [plugins.map(plugin => plugin.name), build.dynamicImportVarsOptions]
  const asText = (_: string, value: unknown): unknown =>
    value instanceof RegExp || typeof value === 'function' ? String(value) : value
  return digestOf(JSON.stringify([version, COMPILER_VERSION, tools, name, options, steps], asText))
}
