import { existsSync, readFileSync } from 'node:fs'
import { pathToFileURL } from 'node:url'
import { dirname, join, resolve } from 'pathe'
import type { ConfigEnv, UserConfig as ViteUserConfig } from 'vite'
import { TuttiError } from '../model/error.js'
import { isRecord } from './kinds.js'
import type { ConfigTools } from './tools.js'
import type { GivenOptions } from './types.js'

const EXTENSIONS = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs']

/** In the order of their rank. */
export const CONFIG_NAMES: string[] = ['vitest.config', 'vite.config'].flatMap(name =>
  EXTENSIONS.map(extension => `${name}.${extension}`),
)
export const WORKSPACE_NAMES: string[] = ['vitest.workspace', 'vitest.projects'].flatMap(name =>
  [...EXTENSIONS, 'json'].map(extension => `${name}.${extension}`),
)

export function findIn(folder: string, names: string[]): string | undefined {
  return names.map(name => join(folder, name)).find(path => existsSync(path))
}

function findUpwards(folder: string): string | undefined {
  return findIn(folder, CONFIG_NAMES) ?? (dirname(folder) === folder ? undefined : findUpwards(dirname(folder)))
}

export function findRootConfig(
  root: string,
  named: string | false | undefined,
  { cwd, looksAbove }: { cwd: string; looksAbove: boolean },
): string | undefined {
  if (named === false) return undefined
  if (!named) return looksAbove ? findUpwards(root) : findIn(root, CONFIG_NAMES)
  const found = [resolve(root, named), resolve(cwd, named)].find(path => existsSync(path))
  if (!found) throw new TuttiError('TUTTI_CONFIG_NOT_FOUND', `The config file ${resolve(root, named)} does not exist.`)
  return found
}

/** Evaluates config files, and remembers what they are made of so that an edit can restart the instance. */
export class ConfigFiles {
  /** Every file that was read, with those that it imports. */
  readonly read = new Set<string>()

  constructor(
    readonly env: ConfigEnv,
    private readonly loader: GivenOptions['configLoader'],
    private readonly loadModule: ConfigTools['loadModule'],
  ) {}

  /** The default export of a file, evaluated anew. */
  async defaultExport(file: string): Promise<unknown> {
    this.read.add(file)
    try {
      return await this.unwrap(await this.#evaluate(file))
    } catch (cause) {
      throw new TuttiError(
        'TUTTI_CONFIG_FAILED',
        `Failed to load ${file}: ${cause instanceof Error ? cause.message : String(cause)}`,
        { cause },
      )
    }
  }

  /** The config in a file. Without a file, it is empty. */
  async config(file: string | undefined): Promise<ViteUserConfig> {
    const config = file ? await this.defaultExport(file) : {}
    if (!isRecord(config))
      throw new TuttiError(
        'TUTTI_CONFIG_FAILED',
        `The default export of ${file} must be an object, or a function that returns one.`,
      )
    return config
  }

  /** The value behind a promise or a function of the mode. */
  async unwrap(value: unknown): Promise<unknown> {
    const settled = await value
    return typeof settled === 'function' ? settled({ ...this.env }) : settled
  }

  async #evaluate(file: string): Promise<unknown> {
    if (file.endsWith('.json')) return JSON.parse(readFileSync(file, 'utf8').replace(/^\uFEFF/, ''))
    if (this.loader === 'native') return (await import(`${pathToFileURL(file).href}?t=${Date.now()}`)).default
    const { exports, dependencies } = await this.loadModule(file)
    for (const dependency of dependencies) this.read.add(dependency)
    return exports.default
  }
}
