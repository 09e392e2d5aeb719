import type { DiskInput, SourceInputs } from '../../model/inputs.js'
import { fileStamp } from '../../system/file-stamp.js'
import { areNamesCurrent } from '../../system/folder-names.js'

/** Tells whether a source that was delivered ahead of its import is still what the disk holds. */
export class DiskCheck {
  /** The modules of a graph share their folders and manifests, so those are looked at once for each import. */
  readonly #stamps = new Map<string, string | undefined>()

  startImport(): void {
    this.#stamps.clear()
  }

  /** A file whose stamp differs may have the same text, which the host can tell. */
  isCurrent({ read, resolved }: SourceInputs): boolean {
    for (const input of read) if (!isUnchanged(input, fileStamp(input.path))) return false
    for (const input of resolved) {
      if (!this.#stamps.has(input.path)) this.#stamps.set(input.path, fileStamp(input.path))
      if (!isUnchanged(input, this.#stamps.get(input.path))) return false
    }
    return true
  }
}

function isUnchanged(input: DiskInput, stamp: string | undefined): boolean {
  return input.kind === 'names' ? areNamesCurrent(input, stamp) : stamp !== undefined && stamp === input.stamp
}
