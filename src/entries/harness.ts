import * as expect from '../expect/public.js'
import * as index from '../harness/public-api.js'
import * as runnerUtils from '../harness/public-runner-utils.js'
import * as runner from '../harness/public-runner.js'
import * as snapshot from '../harness/public-snapshot.js'
import * as spy from '../harness/public-spy.js'
import type { HarnessEntry } from '../model/names.js'
import * as runners from './runners.js'
import * as suite from './suite.js'

export { harness } from '../harness/harness.js'

/** What a test file gets for `vitest`, its subpaths and its satellite packages. */
export const entries: Record<HarnessEntry, object> = { index, suite, runners, runner, runnerUtils, expect, spy, snapshot }
