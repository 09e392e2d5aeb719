import { basename, dirname, join, resolve } from 'pathe'
import type { SnapshotEnvironment } from '../../model/snapshot.js'

/** Set while the config has a `resolveSnapshotPath`. */
export const snapshotPaths: { askHost?: ((testPath: string) => Promise<string>) | undefined } = {}

/** workerd cannot reach the disk, so a pool extends this with the methods that do. */
export class VitestSnapshotEnvironment implements SnapshotEnvironment {
  getVersion(): string {
    return '1'
  }

  getHeader(): string {
    return `// Vitest Snapshot v${this.getVersion()}, https://vitest.dev/guide/snapshot.html`
  }

  async resolvePath(filepath: string): Promise<string> {
    return snapshotPaths.askHost?.(filepath) ?? join(dirname(filepath), '__snapshots__', `${basename(filepath)}.snap`)
  }

  async resolveRawPath(testPath: string, rawPath: string): Promise<string> {
    return resolve(dirname(testPath), rawPath)
  }

  async readSnapshotFile(_filepath: string): Promise<string | null> {
    return null
  }

  async saveSnapshotFile(filepath: string, _snapshot: string): Promise<void> {
    throw new Error(`${filepath} cannot be reached from workerd. Set "snapshotEnvironment", as cloudflareTest() does.`)
  }

  removeSnapshotFile(filepath: string): Promise<void> {
    return this.saveSnapshotFile(filepath, '')
  }
}
