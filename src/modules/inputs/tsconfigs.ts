import { parseTsconfig } from 'get-tsconfig'
import { dirname, join, normalize, resolve } from 'pathe'
import type { FileInput } from '../../model/inputs.js'
import { remember } from '../../model/remember.js'
import { MISSING } from '../../system/file-stamp.js'
import { realPathOf } from '../../system/folder-names.js'
import { digestOf, isCurrent, readInput } from './disk-inputs.js'

/** Every tsconfig that can affect the files of a folder: those above it, and what they extend or refer to. */
export interface TsconfigChain {
  /** The folder nearest to the files that was searched. */
  folder: string
  inputs: FileInput[]
  /** `undefined` if one of them cannot be understood, so that others may be missing from the inputs. */
  digest: string | undefined
}

/** get-tsconfig keeps each call of the file system in the map that it is given, which tells what it looked at. */
class Reads extends Map<string, string> {
  readonly inputs = new Map<string, FileInput>()

  /** Called before the file system is. */
  override get(key: string): string | undefined {
    const path = /^(?:existsSync:(.+\.json)|readFileSync:(.+):utf8)$/s.exec(key)?.slice(1).find(Boolean)
    if (path) this.note(normalize(path))
    return super.get(key)
  }

  note(path: string): FileInput {
    return remember(this.inputs, path, () => readInput(path).input)
  }
}

/** The tsconfigs of a project, as they were when Vite first read them. */
export class Tsconfigs {
  readonly #chains = new Map<string, TsconfigChain>()
  /** A file that was seen to differ. Vite may have read it then, so it does not help if it changes back. */
  #changed: string | undefined

  /** `named` is Vite's option `tsconfig`. */
  constructor(private readonly named: string | undefined) {}

  of(folder: string): TsconfigChain {
    return remember(this.#chains, folder, () => {
      const isTop = dirname(folder) === folder
      const above = isTop ? undefined : this.of(dirname(folder))
      const own = readChain([join(folder, 'tsconfig.json'), ...(isTop && this.named ? [this.named] : [])])
      const inputs = [...own.inputs, ...(above?.inputs ?? [])]
      const isUnderstood = own.isUnderstood && (isTop || above!.digest !== undefined)
      const present = inputs.filter(({ digest }) => digest !== MISSING).map(({ path, digest }) => path + digest)
      return { folder, inputs, digest: isUnderstood ? digestOf(present.join()) : undefined }
    })
  }

  isCurrent({ inputs }: TsconfigChain): boolean {
    this.#changed ??= inputs.find(input => !isCurrent(input))?.path
    return this.#changed === undefined
  }

  /** Forgets them all if one has changed or cannot be understood, and gives its place. */
  forgetIfChanged(): string | undefined {
    const chains = [...this.#chains.values()]
    const inputs = [...new Set(chains.flatMap(chain => chain.inputs))]
    const changed = this.#changed ?? inputs.find(input => !isCurrent(input))?.path
    const place = changed ?? chains.find(({ digest }) => digest === undefined)?.folder
    if (place) this.#chains.clear()
    this.#changed = undefined
    return place
  }
}

/** The files at these paths, and what they extend or refer to. */
export function readChain(paths: string[]): { inputs: FileInput[]; isUnderstood: boolean } {
  const reads = new Reads()
  let isUnderstood = true
  const seen = new Set(paths)
  for (const path of seen) {
    if (reads.note(path).digest === MISSING) continue
    try {
      for (const reference of parseTsconfig(path, reads).references ?? []) {
        const target = resolve(dirname(path), reference.path)
        const file = target.endsWith('.json') ? target : join(target, 'tsconfig.json')
        seen.add(realPathOf(file) ?? file)
      }
    } catch {
      // Vite reports it, if it applies to a source.
      isUnderstood = false
    }
  }
  return { inputs: [...reads.inputs.values()], isUnderstood }
}
