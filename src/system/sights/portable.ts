import { hash } from 'node:crypto'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { isAbsolute, resolve } from 'pathe'
import { escapeRegExp } from '../../model/escape-regexp.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'

const ROOT = '\0root'

/** 96 bits of a SHA-256. */
export function shortDigest(content: string | Uint8Array): string {
  return hash('sha256', content, 'base64url').slice(0, 16)
}

/** Describes paths, ids and texts in a way that is the same for every checkout. */
export class Portable {
  readonly #mentions: RegExp
  readonly #ids = new Map<string, string>()

  constructor(readonly root: string) {
    this.#mentions = new RegExp(`${escapeRegExp(root)}(?![\\w.-])`, 'g')
  }

  digest(text: string): string {
    return shortDigest(text.includes(this.root) ? text.replace(this.#mentions, ROOT) : text)
  }

  /** A module's id, with its path from the root. */
  id(id: string): string {
    return remember(this.#ids, id, () => {
      const [, path, query] = /^([^?]*)(.*)$/s.exec(id)!
      if (id.startsWith('file:')) return `file:${relativePath(this.root, fileURLToPath(path))}${query}`
      return isAbsolute(path) ? `./${relativePath(this.root, path)}${query}` : `id:${id.replace(this.#mentions, ROOT)}`
    })
  }

  /** The reverse of `id`. */
  localId(portable: string): string {
    if (portable.startsWith('id:')) return portable.slice('id:'.length).replaceAll(ROOT, this.root)
    const [, scheme, path, query] = /^(file:|\.\/)([^?]*)(.*)$/s.exec(portable)!
    return (scheme === 'file:' ? pathToFileURL(this.localPath(path)).href : this.localPath(path)) + query
  }

  localPath(path: string): string {
    return /^(?:\.|\/|\w:|$)/.test(path) || this.root.endsWith('/') ? resolve(this.root, path) : `${this.root}/${path}`
  }
}
