import { TuttiError } from '../model/error.js'
import type { ContextTestEnvironment } from '../model/worker-protocol.js'
import { readIfThere } from '../system/read-if-there.js'

/** What a test file's comments ask for. */
export interface FileComments {
  environment: ContextTestEnvironment
  tags: string[]
}

export function readFileComments(path: string, defaultEnvironment: string, unsaved?: string): FileComments {
  // A file that is missing, or that only a plugin knows, has no comments. Loading it tells the rest.
  const text = unsaved ?? readIfThere(path)
  const name = /@(?:vitest|jest)-environment\s+([\w@./-]+)/.exec(text)?.[1] ?? defaultEnvironment
  const options = /@(?:vitest|jest)-environment-options\s+(.+?)\s*(?:\*\/|$)/m.exec(text)?.[1]
  const tags = [...text.matchAll(/(?:\/\/|\*)\s*@module-tag\s+([^\s*]+)/g)].map(([, tag]) => tag)
  try {
    return { environment: { name, options: options ? JSON.parse(options) : null }, tags }
  } catch (cause) {
    throw new TuttiError(
      'TUTTI_INVALID_COMMENT',
      `The environment options in ${path} must be JSON on one line, and are: ${options}`,
      { cause },
    )
  }
}
