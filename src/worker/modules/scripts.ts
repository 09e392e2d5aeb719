import vm from 'node:vm'
import type { Namespace } from '../../model/basic-types.js'
import { DiskCache } from '../../system/disk-cache.js'
import { withoutWarnings } from './warnings.js'

// Taken early, since a test may stub the global.
const { process } = globalThis

// Below this, compiling is quicker than reading V8's cache.
const SMALLEST_CACHED = 2000

const LARGEST_SEARCHED = 20_000
const MAY_IMPORT = /(?<!__vi__\.)\bimport\s*[(/]|\beval\b|\bFunction\b|\.constructor\b/

// Taken before the realm's guards wrap it.
const { runInThisContext } = vm.Script.prototype

export interface ScriptOptions {
  filename: string
  /** The width of a wrapper on the first line, which stack traces should not count. */
  wrapperWidth?: number
  /** Identifies the text, if its compiled form may be kept on disk. */
  stamp?: string | undefined
}

/** Compiles code in the worker's realm, with V8's code cache. */
export class Scripts {
  /** Where compiled packages are kept. */
  cache: DiskCache | undefined
  readonly #unsaved: (() => void)[] = []
  #cacheDir: string | undefined

  /** `importFrom` serves the `import()` calls that no compiler of ours has rewritten. */
  constructor(private readonly importFrom: (specifier: string, importer: string) => Promise<Namespace>) {}

  useCacheDir(folder: string | undefined): void {
    if (folder !== this.#cacheDir) this.cache = folder ? new DiskCache(folder) : undefined
    this.#cacheDir = folder
  }

  evaluate<T>(code: string, { filename, wrapperWidth = 0, stamp }: ScriptOptions): T {
    // Cached code has no counters, which coverage needs in the user's own files.
    const cache =
      stamp && code.length >= SMALLEST_CACHED && /[/\\](?:node_modules|dist)[/\\]/.test(filename)
        ? this.cache
        : undefined
    const [name, key] = [`v8 ${filename}`, `${process.version} ${stamp} ${code.length}`]
    const cachedData = cache?.get(name, key)
    const script = new vm.Script(code, {
      filename,
      columnOffset: -wrapperWidth,
      cachedData,
      // The callback makes each script slower to create.
      importModuleDynamically:
        code.length > LARGEST_SEARCHED || MAY_IMPORT.test(code)
          ? async specifier => asModule(await this.importFrom(specifier, filename))
          : undefined,
    })
    if (cache && (!cachedData || script.cachedDataRejected))
      this.saveLater(() => cache.set(name, key, script.createCachedData()))
    return runInThisContext.call(script, { displayErrors: false }) as T
  }

  saveLater(save: () => void): void {
    this.#unsaved.push(save)
  }

  /** Call it after a file, when the functions that it used are compiled too. */
  save(): void {
    for (const save of this.#unsaved.splice(0)) save()
  }
}

async function asModule(exports: Namespace): Promise<vm.Module> {
  const names = Object.keys(exports)
  const module: vm.SyntheticModule = withoutWarnings(
    () => new vm.SyntheticModule(names, () => names.forEach(name => module.setExport(name, exports[name]))),
  )
  await module.link(() => module)
  await module.evaluate()
  return module
}
