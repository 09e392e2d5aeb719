import { mkdirSync } from 'node:fs'
import { readdir, readFile, rm, type writeFile } from 'node:fs/promises'
import { join, resolve } from 'pathe'
import type { Settings } from '../config/resolved-types.js'
import { TuttiError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'

/** The folder in the root that reporters share. */
export const ARTIFACT_FOLDER = '.vitest'

/** What a file is written from: text, bytes or a stream. */
type Content = Parameters<typeof writeFile>[1]

/** A reporter's own folder. Names start from it. */
export interface Report {
  /** The folder's absolute path. */
  root: string
  /** Empties it. While reports are merged, that takes `force`. */
  clean: (force?: boolean) => Promise<void>
  /** Writes a file atomically. Text is UTF-8 by default. */
  writeFile: (filename: string, content: Content, encoding?: BufferEncoding) => Promise<void>
  /** Reads a file, by default as UTF-8. */
  readFile: (filename: string, encoding?: BufferEncoding) => Promise<string>
  /** Gives the names of what it holds. */
  readdir: () => Promise<string[]>
  /** Removes a file. */
  delete: (filename: string) => Promise<void>
}

function inside(folder: string, name: string): string {
  const path = resolve(folder, name)
  if (path.startsWith(`${folder}/`)) return path
  throw new TuttiError('TUTTI_INVALID_ARGUMENT', `A report cannot use "${name}", which is not inside ${folder}.`)
}

async function bytesOf(content: Content, encoding: BufferEncoding): Promise<Buffer> {
  if (typeof content === 'string') return Buffer.from(content, encoding)
  if (ArrayBuffer.isView(content)) return Buffer.from(content.buffer, content.byteOffset, content.byteLength)
  const chunks: Buffer[] = []
  for await (const chunk of content as AsyncIterable<Content>) chunks.push(await bytesOf(chunk, encoding))
  return Buffer.concat(chunks)
}

export function createReport(config: Pick<Settings, 'root' | 'mergeReports'>, scope: string): Report {
  const root = inside(join(config.root, ARTIFACT_FOLDER), scope)
  mkdirSync(root, { recursive: true })
  return {
    root,
    async clean(force = false) {
      if (config.mergeReports && !force) return
      await rm(root, { recursive: true, force: true })
      mkdirSync(root, { recursive: true })
    },
    writeFile: async (name, content, encoding = 'utf8') =>
      writeFileAtomically(inside(root, name), await bytesOf(content, encoding)),
    readFile: async (name, encoding = 'utf8') => readFile(inside(root, name), encoding),
    readdir: () => readdir(root),
    delete: async name => rm(inside(root, name), { recursive: true, force: true }),
  }
}
