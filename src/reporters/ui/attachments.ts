import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { lookup, mimes } from 'mrmime'
import { basename, extname } from 'pathe'
import type { TestAttachment } from '../../model/artifact.js'
import type { PageAttachment } from '../../model/results-page.js'
import { isRegularFile } from '../../system/is-file.js'

const LONGEST_INLINE_TEXT = 20_000

/** The names that `Attachments` gives to files. */
export const STORED_NAME = /^[\da-f]{40}(?:\.\w+)?$/

/** Content that the page loads by its address. */
export interface StoredFile {
  contentType: string
  read: () => Buffer
}

function bytesOf({ body = '', bodyEncoding = 'base64' }: TestAttachment): Buffer {
  return typeof body === 'string' ? Buffer.from(body, bodyEncoding) : Buffer.from(body)
}

/** The type ends up in a header, so a malformed one is not taken. */
function contentTypeOf(given: string | undefined, path: string | undefined): string {
  if (given && /^[\w.+-]+\/[\w.+-]+$/.test(given)) return given
  return (path && lookup(path)) || 'application/octet-stream'
}

function extensionOf(path: string | undefined, contentType: string): string {
  const extension = path ? extname(path).slice(1) : Object.keys(mimes).find(name => mimes[name] === contentType)
  return extension && /^\w+$/.test(extension) ? `.${extension}` : ''
}

/** The attachments that the page was told of, which are the only files that it can ask for. */
export class Attachments {
  readonly files = new Map<string, StoredFile>()

  /** `folder` is the address of the files, relative to the page. Without one, each address holds its content. */
  constructor(private readonly folder: string | undefined) {}

  /** `key` names the attachment's place in a test, so that a rerun replaces it. `stamp` tells the runs apart. */
  describe(attachment: TestAttachment & { name?: string }, key: string, stamp: number): PageAttachment {
    const { path } = attachment
    if (path && /^https?:\/\//.test(path)) return { kind: 'link', name: path, href: path }
    const given = attachment.contentType?.split(';')[0].trim()
    const contentType = contentTypeOf(given, path)
    const extension = extensionOf(path, contentType)
    const name = attachment.name ?? (path ? basename(path).replace(/-[\da-f]{40}/, '') : `attachment${extension}`)
    const [family] = contentType.split('/')
    const isText =
      family === 'text' || contentType === 'application/json' || (!given && attachment.bodyEncoding === 'utf-8')
    const text = !path && isText ? bytesOf(attachment).toString() : undefined
    if (text !== undefined && text.length <= LONGEST_INLINE_TEXT) return { kind: 'text', name, text }
    const kind = family === 'image' || family === 'video' ? family : 'file'
    const read = (): Buffer => (path ? readFileSync(path) : bytesOf(attachment))
    if (this.folder === undefined) {
      if (path && !isRegularFile(path)) return { kind: 'text', name, text: `The attachment ${name} is missing.` }
      return { kind, name, src: `data:${contentType};base64,${read().toString('base64')}` }
    }
    const stored = createHash('sha1').update(key).digest('hex') + extension
    this.files.set(stored, { contentType, read })
    return { kind, name, src: `${encodeURIComponent(this.folder)}/${stored}?v=${Math.round(stamp)}` }
  }
}
