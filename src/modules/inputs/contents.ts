import { remember } from '../../model/remember.js'
import { DiskCache } from '../../system/disk-cache.js'
import { fileStamp, MISSING } from '../../system/file-stamp.js'
import { describeContent } from '../../system/sights/content.js'
import type { Portable } from '../../system/sights/portable.js'

type Known = [stamp: string, digest: string]

const FORMAT = '1'

/** The digests of files. This machine keeps them by their stamps, so that a run reads only the files that changed. */
export class Contents {
  readonly #cache: DiskCache | undefined
  readonly #known: Map<string, Known>
  readonly #used = new Map<string, Known>()
  #isChanged = false

  constructor(
    private readonly portable: Portable,
    cacheDir: string | undefined,
    name = 'digests',
  ) {
    this.#cache = cacheDir ? new DiskCache(`${cacheDir}/${name}`) : undefined
    const stored = this.#cache?.get(portable.root, FORMAT)
    this.#known = new Map(stored ? (JSON.parse(stored.toString()) as [string, Known][]) : [])
  }

  /** As the disk has it now. */
  of(path: string, stamp: string | undefined = fileStamp(path)): string {
    const digest = stamp === undefined || stamp === MISSING ? undefined : this.withStamp(path, stamp)
    return digest ?? describeContent(path, this.portable)
  }

  /** As it was while it had this stamp, or `undefined` if it is too late to tell. */
  withStamp(path: string, stamp: string): string | undefined {
    if (this.#known.get(path)?.[0] !== stamp) {
      const digest = describeContent(path, this.portable)
      if (fileStamp(path) !== stamp) return undefined
      // A want of descriptors passes without a change of the file.
      if (/^E[A-Z]+$/.test(digest)) return digest
      this.#known.set(path, [stamp, digest])
      this.#used.delete(path)
      this.#isChanged = true
    }
    return remember(this.#used, path, () => this.#known.get(path)!)[1]
  }

  save(): void {
    if (!this.#isChanged) return
    // A run of a few files must not cost the others theirs, and files that are gone must not pile up.
    const kept = this.#known.size > 100_000 + 2 * this.#used.size ? this.#used : this.#known
    this.#cache?.set(this.portable.root, FORMAT, JSON.stringify([...kept]))
    this.#isChanged = false
  }
}
