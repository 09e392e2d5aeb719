import { dirname } from 'pathe'
import type { Settings } from '../../config/resolved-types.js'
import { relativePath } from '../../model/relative-path.js'
import { remember } from '../../model/remember.js'
import { findFiles, isSelected, withContents } from '../../system/globs.js'
import { readIfThere } from '../../system/read-if-there.js'
import { shortDigest } from '../../system/sights/portable.js'
import type { Contents } from '../../modules/inputs/contents.js'

const INPUT = /(?:\/\/|\*)\s*@incremental-input\s+(\S.*?)\s*(?:\*\/\s*)?$/gm
const EXCLUDE = /(?:\/\/|\*)\s*@incremental-exclude\b/

/** What the options and a test file's comments say about it. */
export interface Declaration {
  /** Why it always runs, if it does. */
  exclusion: string | undefined
  /** The further files that it depends on, and their digest. */
  files: string[]
  digest: string
}

/** Reads declarations. It searches for each list of globs once. */
export class Declarations {
  readonly #found = new Map<string, Promise<string[]>>()

  constructor(
    private readonly config: Settings,
    private readonly contents: Contents,
  ) {}

  async of(testFile: string): Promise<Declaration> {
    const { root, incremental } = this.config
    const text = readIfThere(testFile)
    const hasComments = text.includes('@incremental-')
    const globs = hasComments ? [...text.matchAll(INPUT)].map(([, glob]) => glob) : []
    const lists = await Promise.all([this.#find(incremental.inputs, root), this.#find(globs, dirname(testFile))])
    const files = lists.flat()
    const lines = files.map(path => `${relativePath(root, path)} ${this.contents.of(path)}`)
    const byOption = isSelected(testFile, withContents(incremental.exclude), [], root)
    const byComment = hasComments && EXCLUDE.test(text)
    const exclusion = byOption ? 'the option "incremental.exclude" names it' : undefined
    return {
      exclusion: byComment ? 'it has the comment @incremental-exclude' : exclusion,
      files,
      digest: files.length > 0 ? shortDigest(lines.join('\n')) : '',
    }
  }

  #find(globs: string[], folder: string): Promise<string[]> | string[] {
    if (globs.length === 0) return []
    return remember(this.#found, JSON.stringify([globs, folder]), () => findFiles(withContents(globs), [], folder))
  }
}
