import { chmodSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'pathe'
import type { OpenBrowser } from '../../config/browser-types.js'
import type { FileAccess } from './file-access.js'

interface FileOptions {
  encoding?: BufferEncoding
  flag?: string
  mode?: number | string
}

type GivenOptions = BufferEncoding | FileOptions | undefined

function optionsOf(given: GivenOptions): FileOptions & { encoding: BufferEncoding } {
  const options = typeof given === 'string' ? { encoding: given } : given
  return { ...options, encoding: options?.encoding ?? 'utf8' }
}

/** The commands that every project has. */
export function fileCommands(files: FileAccess): OpenBrowser['parent']['commands'] {
  return {
    readFile(_context, path: string, given: GivenOptions) {
      const options = optionsOf(given)
      // Some flags empty or create the file.
      return readFileSync((options.flag ?? 'r') === 'r' ? files.check(path) : files.checkWritable(path), options)
    },
    writeFile(_context, given: string, content: string, givenOptions: GivenOptions) {
      const [path, options] = [files.checkWritable(given), optionsOf(givenOptions)]
      if ((options.flag ?? 'w') !== 'w') {
        mkdirSync(dirname(path), { recursive: true })
        return writeFileSync(path, content, options)
      }
      files.write(path, Buffer.from(content, options.encoding))
      if (options.mode !== undefined) chmodSync(path, options.mode)
    },
    removeFile: (_context, path: string) => files.remove(path),
  }
}
