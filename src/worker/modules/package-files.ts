import { readFileSync, statSync } from 'node:fs'
import Module from 'node:module'
import { basename, dirname, join } from 'node:path'
import { fileStamp, MISSING } from '../../system/file-stamp.js'
import { loading, quietly } from './load-observer.js'
import { withoutWarnings } from './warnings.js'

const { parse } = JSON
const STARTED = performance.timeOrigin

interface Manifest {
  version: FileVersion
  /** `undefined` if the folder has none. */
  text: string | undefined
  type: unknown
  sideEffects: unknown
}

const NO_FIELDS = { type: undefined, sideEffects: undefined }

const { stripTypeScriptTypes } = Module as { stripTypeScriptTypes?: (code: string, options: object) => string }
const typeScriptMode = (process.features as { typescript?: string | false }).typescript

/** Whether Node would run the file by taking its types out, as it does from version 22.18 on. */
export function hasStrippedTypes(path: string): boolean {
  return !!typeScriptMode && /\.[cm]?ts$/.test(path) && !path.includes('node_modules')
}

export function stripTypes(text: string): string {
  return withoutWarnings(() => stripTypeScriptTypes!(text, { mode: typeScriptMode }))
}

/** One version of a file. What is derived from its text is kept on it, and goes when the file changes. */
export class FileVersion {
  #text: string | undefined
  #javaScript: string | undefined

  /** `javaScript` stands in for what is on disk. */
  constructor(
    readonly path: string,
    public stamp: string | undefined,
    javaScript?: string,
  ) {
    this.#javaScript = javaScript
  }

  get text(): string {
    return (this.#text ??= quietly(() => readFileSync(this.path, 'utf8')))
  }

  get javaScript(): string {
    return (this.#javaScript ??= hasStrippedTypes(this.path) ? stripTypes(this.text) : this.text)
  }
}

/**
 * The files of packages as a worker last saw them. Tests rewrite files, so each is looked at again for every test file.
 */
export class PackageFiles {
  readonly #versions = new Map<string, FileVersion>()
  readonly #manifests = new Map<string, Manifest>()
  readonly #rewritten = new Map<string, FileVersion>()

  /**
   * `onWrittenManifest` is told when Node has read a package.json that a test wrote, and the next test may write again.
   */
  constructor(private readonly onWrittenManifest: () => void) {}

  /** The file as it is now: the same object for as long as it is unchanged. */
  current(path: string): FileVersion {
    const rewritten = this.#rewritten.get(path)
    if (rewritten) return rewritten
    const stamp = fileStamp(path)
    loading.observer?.module(path, stamp)
    const known = this.#versions.get(path)
    if (known && stamp !== undefined && known.stamp === stamp) return known
    const version = new FileVersion(path, stamp)
    // A file that is too new for a stamp is compared by its text.
    if (known && known.stamp === undefined && stamp !== MISSING && known.text === version.text)
      return Object.assign(known, { stamp })
    if (stamp === undefined) void version.text
    this.#versions.set(path, version)
    return version
  }

  /** Lets `load` see a file as a hook of `require` has rewritten it. */
  asRewritten<T>(path: string, javaScript: string, load: () => T): T {
    this.#rewritten.set(path, new FileVersion(path, undefined, javaScript))
    try {
      return load()
    } finally {
      this.#rewritten.delete(path)
    }
  }

  /** The `type` of the nearest package.json. */
  packageType(folder: string): unknown {
    if (basename(folder) === 'node_modules') return undefined
    const known = this.#manifests.get(folder)
    const isUnchanged = ({ stamp, path }: FileVersion): boolean => stamp !== undefined && stamp === fileStamp(path)
    const isCurrent = known && (folder.includes('node_modules') || isUnchanged(known.version))
    const { text, type } = isCurrent ? known : this.#readManifest(folder)
    return text !== undefined || dirname(folder) === folder ? type : this.packageType(dirname(folder))
  }

  /** Whether the folder lies in an installed package that says `"sideEffects": false`. */
  claimsNoEffects(folder: string): boolean {
    if (!folder.includes('node_modules') || basename(folder) === 'node_modules') return false
    const { sideEffects } = this.#manifests.get(folder) ?? this.#readManifest(folder)
    return sideEffects === undefined ? this.claimsNoEffects(dirname(folder)) : sideEffects === false
  }

  /**
   * A package.json that is no longer what Node read. Node keeps them for the life of the process.
   * Folders of installed packages that had none are checked only with `thorough`.
   */
  changedManifest(thorough: boolean): string | undefined {
    for (const { version, text } of this.#manifests.values()) {
      if (!thorough && text === undefined && version.path.includes('node_modules')) continue
      const stamp = fileStamp(version.path)
      if (stamp !== undefined && stamp === version.stamp) continue
      if (textOf(new FileVersion(version.path, stamp)) !== text) return version.path
      version.stamp = stamp
    }
    return undefined
  }

  #readManifest(folder: string): Manifest {
    const path = join(folder, 'package.json')
    const version = new FileVersion(path, fileStamp(path))
    const text = textOf(version)
    if (text !== undefined && statSync(path).mtimeMs > STARTED) this.onWrittenManifest()
    const manifest = { version, text, ...fieldsIn(text) }
    this.#manifests.set(folder, manifest)
    return manifest
  }
}

function textOf(version: FileVersion): string | undefined {
  try {
    return version.stamp === MISSING ? undefined : version.text
  } catch {
    return undefined
  }
}

function fieldsIn(manifest: string | undefined): Pick<Manifest, 'type' | 'sideEffects'> {
  try {
    const { type, sideEffects } = /"(?:type|sideEffects)"/.test(manifest ?? '')
      ? parse(manifest!.replace(/^\uFEFF/, ''))
      : NO_FIELDS
    return { type, sideEffects }
  } catch {
    // Node's resolver reports a broken manifest, in its own words.
    return NO_FIELDS
  }
}
