import type { VitestRunMode } from '../config/types.js'
import { TuttiError } from '../model/error.js'
import { NO_FILES_CODE } from '../model/outcome.js'

/** `start` found no file to run. */
export class TestsNotFoundError extends TuttiError {
  /** The name of the class. */
  override name = 'TestsNotFoundError'

  constructor(mode: VitestRunMode) {
    super(NO_FILES_CODE, `No ${mode} files found`)
  }
}

/** `changed` was used outside a Git repository. */
export class GitNotFoundError extends TuttiError {
  /** The name of the class. */
  override name = 'GitNotFoundError'

  constructor() {
    super('VITEST_GIT_NOT_FOUND', 'Could not find Git root. Have you initialized git with `git init`?')
  }
}
