import { createRequire } from 'node:module'
import { initSync, parse } from 'cjs-module-lexer'
import { namespaceOf } from '../../evaluator/namespace.js'
import type { Namespace } from '../../model/basic-types.js'
import { remember } from '../../model/remember.js'
import type { FileVersion, PackageFiles } from './package-files.js'
import type { Scripts } from './scripts.js'

interface Lexed {
  exports: string[]
  reexports: string[]
}

const { parse: parseJson, stringify } = JSON

/** Gives CommonJS modules the named exports that Node would find in their text. */
export class CommonJsExports {
  readonly #lexed = new WeakMap<FileVersion, Lexed>()
  readonly #reexported = new WeakMap<Lexed, string[]>()

  constructor(
    private readonly files: PackageFiles,
    private readonly scripts: Scripts,
  ) {}

  /** The names that a file will export, which takes no running of it. */
  namesOf(path: string): string[] {
    const names = /\.(?:json|node)$/.test(path) ? new Set<string>() : this.#names(path, new Set(), new Set())
    return [...names.add('default')].sort()
  }

  namespace(names: string[], exports: unknown): Namespace {
    return namespaceOf(names.map(name => [name, name === 'default' ? exports : ownValue(exports, name)]))
  }

  #names(path: string, names: Set<string>, seen: Set<string>): Set<string> {
    seen.add(path)
    const lexed = this.#lex(this.files.current(path))
    for (const name of lexed.exports) names.add(name)
    const resolveAll = (): string[] => lexed.reexports.flatMap(request => resolveQuietly(request, path))
    for (const source of remember(this.#reexported, lexed, resolveAll))
      if (!seen.has(source)) this.#names(source, names, seen)
    return names
  }

  #lex(version: FileVersion): Lexed {
    let lexed = this.#lexed.get(version)
    if (lexed) return lexed
    const { stamp, path } = version
    const cache = stamp ? this.scripts.cache : undefined
    const stored = cache?.get(`names ${path}`, stamp!)
    lexed = stored ? (parseJson(stored.toString()) as Lexed) : lexQuietly(version)
    if (cache && !stored) this.scripts.saveLater(() => cache.set(`names ${path}`, stamp!, stringify(lexed)))
    this.#lexed.set(version, lexed)
    return lexed
  }
}

// Node, too, goes on with no names when the lexer, a re-export or a getter fails.
function lexQuietly(version: FileVersion): Lexed {
  try {
    initSync()
    return parse(version.javaScript)
  } catch {
    return { exports: [], reexports: [] }
  }
}

function resolveQuietly(request: string, importer: string): string[] {
  try {
    const path = createRequire(importer).resolve(request)
    return /^(?:\/|\w:).*\.c?js$/.test(path) ? [path] : []
  } catch {
    return []
  }
}

function ownValue(exports: unknown, name: string): unknown {
  try {
    return Object.hasOwn(exports as object, name) ? (exports as Namespace)[name] : undefined
  } catch {
    return undefined
  }
}
