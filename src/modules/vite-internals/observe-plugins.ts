import { tokenizer, tokTypes } from 'acorn'
import type { Plugin, ResolvedConfig } from 'vite'
import { LAST_STEPS, SEARCHERS, TSCONFIG_READERS, VARIABLE_IMPORT_PLUGIN } from './own-plugins.js'
import { probe } from './probe.js'

/** A step of one of Vite's plugins whose result depends on which files exist. */
export interface Search {
  plugin: string
  /** Takes the step again, and tells whether it gives the same. */
  isCurrent: () => Promise<boolean>
}

/** What the plugins looked at for one module. */
export interface Observation {
  /** The files that they asked to watch. `undefined` as long as that is unknown. */
  watched: string[] | undefined
  searches: Search[]
}

export interface PluginObserver {
  /** For a module that is on its way to our compiler. Any other is left to Vite. */
  observationOf: (environment: string, id: string) => Observation | undefined
  /** Vite is about to read the tsconfigs of a module, and to keep them. */
  onTsconfigRead: (id: string) => void
}

type Handler = Extract<NonNullable<Plugin['transform']>, (...args: never[]) => unknown>
type Context = ThisParameterType<Handler>

function wrapTransform(plugin: Plugin, wrap: (original: Handler) => Handler): void {
  const hook = plugin.transform
  if (hook) plugin.transform = typeof hook === 'function' ? wrap(hook) : { ...hook, handler: wrap(hook.handler) }
}

/** Records inputs in the steps of Vite that read them, and leaves out the last steps. */
export function observePlugins({ plugins }: ResolvedConfig, observer: PluginObserver): void {
  const watchedFiles = watchedFilesReader()
  for (const plugin of plugins) {
    if (TSCONFIG_READERS.includes(plugin.name)) wrapTransform(plugin, original => readingTsconfigs(original, observer))
    if (SEARCHERS.includes(plugin.name)) wrapTransform(plugin, original => searching(original, plugin.name, observer))
    if (LAST_STEPS.includes(plugin.name)) wrapTransform(plugin, original => skipping(original, watchedFiles, observer))
  }
}

function readingTsconfigs(original: Handler, observer: PluginObserver): Handler {
  return function (code, id, options) {
    observer.onTsconfigRead(id)
    return original.call(this, code, id, options)
  }
}

function searching(original: Handler, plugin: string, observer: PluginObserver): Handler {
  const codeOf = (result: Awaited<ReturnType<Handler>>): string | undefined =>
    typeof result === 'string' ? result : result?.code?.toString()
  return async function (code, id, options) {
    const result = await original.call(this, code, id, options)
    const made = codeOf(result)
    // A variable import whose folder was not found is left as it is.
    if (made === undefined && !(plugin === VARIABLE_IMPORT_PLUGIN && importsTemplate(code))) return result
    const quiet = Object.create(this, { warn: { value: () => {} } }) as Context
    const repeat = async (): Promise<boolean> => codeOf(await original.call(quiet, code, id, options)) === made
    const isCurrent = (): Promise<boolean> => repeat().catch(() => false)
    observer.observationOf(this.environment.name, id)?.searches.push({ plugin, isCurrent })
    return result
  }
}

function importsTemplate(code: string): boolean {
  // A comment may stand between any two of the tokens.
  if (!code.includes('${') || !/\bimport\s*(?:\/|\(\s*[`/])/.test(code)) return false
  const start = [tokTypes._import, tokTypes.parenL, tokTypes.backQuote]
  let matched = 0
  try {
    for (const { type } of tokenizer(code, { ecmaVersion: 'latest', sourceType: 'module' })) {
      matched = type === start[matched] ? matched + 1 : 0
      if (matched === start.length) return true
    }
    return false
  } catch {
    return true
  }
}

function skipping(original: Handler, watchedFiles: WatchedFilesReader, observer: PluginObserver): Handler {
  return function (code, id, options) {
    const observation = observer.observationOf(this.environment.name, id)
    if (!observation) return original.call(this, code, id, options)
    observation.watched = watchedFiles(this)
    return undefined
  }
}

type WatchedFilesReader = (context: Context) => string[] | undefined

function watchedFilesReader(): WatchedFilesReader {
  const read = (context: Context): string[] => [...((context as { _addedImports?: Set<string> })._addedImports ?? [])]
  const isKept = (context: Context): boolean => {
    // A file in the root is watched already, and a context of its own keeps it from the module.
    const path = `${context.environment.config.root}/package.json`
    const trial = Object.create(context, { _addedImports: { value: null, writable: true } }) as Context
    trial.addWatchFile(path)
    const instead = 'a module that a plugin changes is taken to depend on every file'
    return probe(read(trial).includes(path), context.environment.logger, 'the list of watched files', instead)
  }
  let works: boolean | undefined
  return context => {
    works ??= isKept(context)
    return works ? read(context) : undefined
  }
}
