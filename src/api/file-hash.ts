import { resolve } from 'pathe'
import { chooseDialect } from '../config/choose-dialect.js'
import type { Dialect } from '../model/dialect/dialect.js'
import { fileKey, type HashMeta, hashText } from '../model/file-hash.js'

let dialect: Dialect | undefined

/** The id of a test file, from its path relative to the project's root. It follows the working directory's Vitest. */
export function generateFileHash(file: string, projectName: string | undefined, meta?: HashMeta): string {
  dialect ??= chooseDialect(undefined, resolve())
  return hashText(fileKey(dialect, file, projectName, meta))
}
