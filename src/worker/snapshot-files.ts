import { existsSync, readFileSync, rmSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'pathe'
import type { Awaitable } from '../model/basic-types.js'
import { writeFileAtomically } from '../system/atomic-write.js'
import type { SnapshotEnvironment } from '../model/snapshot.js'
import { loading } from './modules/load-observer.js'

/** Where snapshot files go. */
export interface SnapshotEnvironmentOptions {
  /** The folder beside each test file. The default is `__snapshots__`. */
  snapshotsDirName?: string
  /** Chooses the snapshot file of a test file, in place of that folder. */
  resolvePath?: (filepath: string) => Awaitable<string>
  /** Takes a file's new content, or `null` for its removal, in place of the disk. */
  save?: (filepath: string, content: string | null) => void
}

/** Keeps snapshots on disk. Extend it for the `snapshotEnvironment` option. */
export class VitestSnapshotEnvironment implements SnapshotEnvironment {
  constructor(private readonly options: SnapshotEnvironmentOptions = {}) {}

  /** The version of the file format. */
  getVersion(): string {
    return '1'
  }

  /** The first line of a snapshot file. */
  getHeader(): string {
    return `// Vitest Snapshot v${this.getVersion()}, https://vitest.dev/guide/snapshot.html`
  }

  /** The snapshot file of a test file. */
  async resolvePath(filepath: string): Promise<string> {
    const { resolvePath, snapshotsDirName = '__snapshots__' } = this.options
    return resolvePath ? resolvePath(filepath) : join(dirname(filepath), snapshotsDirName, `${basename(filepath)}.snap`)
  }

  /** The file that `toMatchFileSnapshot(rawPath)` means. */
  async resolveRawPath(testPath: string, rawPath: string): Promise<string> {
    return resolve(dirname(testPath), rawPath)
  }

  /** Replaces a file in one step, so that a killed run leaves the old content or the new. */
  async saveSnapshotFile(filepath: string, snapshot: string): Promise<void> {
    loading.observer?.opaque('it wrote a snapshot')
    ;(this.options.save ?? writeFileAtomically)(filepath, snapshot)
  }

  /** The content of a file, or `null` if there is none. */
  async readSnapshotFile(filepath: string): Promise<string | null> {
    loading.observer?.read(filepath)
    return existsSync(filepath) ? readFileSync(filepath, 'utf8') : null
  }

  /** Removes a file, if it exists. */
  async removeSnapshotFile(filepath: string): Promise<void> {
    if (existsSync(filepath)) loading.observer?.opaque('it removed a snapshot')
    if (this.options.save) this.options.save(filepath, null)
    else rmSync(filepath, { force: true })
  }
}
