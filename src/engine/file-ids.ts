import { createHash } from 'node:crypto'
import { fileKey, hashText } from '../model/file-hash.js'
import { relativePath } from '../model/relative-path.js'
import type { Project } from './project.js'

/**
 * Gives each file of each project an id of its own. That is Vitest's hash, which tools compute too. It has 32 bits, so
 * two of 10,000 files share one in about 1% of suites: the second then gets a suffix.
 */
export class FileIds {
  readonly #owners = new Map<string, string>()

  idOf(
    { name, config }: Pick<Project, 'name' | 'config'>,
    file: string,
    pool: string,
    label = config.mergeReportsLabel,
  ): string {
    // One file can be both run and type-checked, and each gives a module of its own.
    const meta = { typecheck: pool === 'typescript', __vitest_label__: label }
    const project = [meta.typecheck ? `${name}:__typecheck__` : name, ...(label ? [label] : [])].join('\0')
    const path = relativePath(config.root, file)
    const hash = hashText(fileKey(config.dialect, path, name, meta))
    const key = `${project}\0${file}`
    if (!this.#owners.has(hash)) this.#owners.set(hash, key)
    if (this.#owners.get(hash) === key) return hash
    return `${hash}-${createHash('sha256').update(`${project}\0${path}`).digest('hex').slice(0, 16)}`
  }
}
