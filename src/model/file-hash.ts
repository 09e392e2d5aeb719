import { type Dialect, packageDialect } from './dialect/dialect.js'

/** What else tells one module of a file from another. */
export interface HashMeta {
  /** Whether it is that of the type checker. */
  typecheck?: boolean
  /** The label of the blob report that it is for. */
  __vitest_label__?: string | undefined
}

/** The hash that ids are made from. */
export function hashText(text: string): string {
  let hash = 0
  for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0
  return String(hash)
}

/** The text whose hash is a file's id. */
export function fileKey(dialect: Dialect, file: string, projectName = '', meta: HashMeta = {}): string {
  const { typecheck, __vitest_label__: label = '' } = meta
  if (dialect.separatesIdParts || label) return [file, projectName, typecheck ? '__typecheck__' : '', label].join('\0')
  return `${file}${projectName}${typecheck ? ':__typecheck__' : ''}`
}

/** The id of a test file, from its path relative to the project's root and the project's name. */
export function generateFileHash(file: string, projectName: string | undefined, meta?: HashMeta): string {
  return hashText(fileKey(packageDialect, file, projectName, meta))
}
