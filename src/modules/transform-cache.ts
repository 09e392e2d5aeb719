import { hash } from 'node:crypto'
import { dirname, join } from 'pathe'
import type { DevEnvironment } from 'vite'
import { COMPILER_VERSION } from '../evaluator/compile/compile-module.js'
import type { CompiledModule } from '../model/module-code.js'
import { version } from '../model/version.js'
import { DiskCache } from '../system/disk-cache.js'
import { unknownPluginsApply } from './known-plugins.js'
import { TsconfigChains } from './tsconfig-chain.js'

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

// What these become depends on which other files exist, or on their content.
const READS_OTHER_FILES = /import\.meta\.glob|import\s*\(\s*(?:\/\*[^]*?\*\/\s*)*`[^`]*\$\{/

const digest = (text: string): string => hash('sha1', text, 'base64')

/** Keeps transforms on disk, for the modules whose transform depends on nothing but what is in the key. */
export class TransformCache {
  readonly #disk: DiskCache | undefined
  readonly #settings: string
  readonly #pluginsApply: (id: string) => boolean
  readonly #tsconfigs = new TsconfigChains(digest)

  constructor(
    private readonly environment: DevEnvironment,
    cacheDir: string | undefined,
  ) {
    const { config, plugins, name } = environment
    const { oxc, esbuild, json, define, base, mode, isProduction, root, keepProcessEnv } = config
    const tools = (environment.pluginContainer as { minimalContext?: { meta: unknown } }).minimalContext?.meta as
      | Record<string, unknown>
      | undefined
    const settings = [
      version,
      COMPILER_VERSION,
      tools?.viteVersion,
      tools?.rolldownVersion,
      tools?.rollupVersion,
      name,
      root,
      base,
      mode,
      isProduction,
      keepProcessEnv,
      oxc,
      esbuild,
      json,
      define,
    ]
    this.#settings = digest(
      JSON.stringify(settings, (_, value) =>
        value instanceof RegExp || typeof value === 'function' ? String(value) : value,
      ),
    )
    this.#disk = cacheDir ? new DiskCache(join(cacheDir, 'sources')) : undefined
    this.#pluginsApply = unknownPluginsApply(plugins, ['load', 'transform'])
  }

  startRun(): void {
    this.#tsconfigs.startRun()
  }

  /** Whether the module is a file that only Vite's own plugins will see. */
  isPlain(id: string): boolean {
    return (
      /^(?:\/|\w:)[^?]*\.(?:[cm]?[jt]sx?|json)$/.test(id) &&
      !this.#pluginsApply(id) &&
      !this.environment.config.assetsInclude(id)
    )
  }

  readsOtherFiles(source: string): boolean {
    return (
      READS_OTHER_FILES.test(source) || (this.environment.config.consumer === 'client' && /new\s+URL\s*\(/.test(source))
    )
  }

  /** The key of a plain module, if it can have one. */
  keyOf(id: string, source: string): string | undefined {
    return this.readsOtherFiles(source)
      ? undefined
      : digest(`${this.#settings}${this.#tsconfigs.fingerprint(dirname(id))}${source}`)
  }

  get(id: string, key: string): Transformed | undefined {
    const stored = this.#disk?.get(`${this.#settings} ${id}`, key)
    return stored && (JSON.parse(stored.toString()) as Transformed)
  }

  set(id: string, key: string, transformed: Transformed): void {
    this.#disk?.set(`${this.#settings} ${id}`, key, JSON.stringify(transformed))
  }
}
