import { forgetProfiles } from '../expect/equality/class-profile.js'
import { customTesters } from '../expect/equality/testers.js'
import * as expect from '../expect/public.js'
import { settings } from '../expect/settings.js'
import { snapshotClient } from '../expect/snapshot/client.js'
import { serializers } from '../expect/snapshot/serialize.js'
import { sharedState } from '../expect/state.js'
import { restartCallOrder } from '../mock/call-record.js'
import { forgetFactories } from '../mock/factory.js'
import { forgetMocks } from '../mock/mock-function.js'
import type { HarnessEntry } from '../model/names.js'
import * as index from './public-api.js'
import * as runnerUtils from './public-runner-utils.js'
import * as runner from './public-runner.js'
import * as runners from './public-runners.js'
import * as snapshot from './public-snapshot.js'
import * as spy from './public-spy.js'
import * as suite from './public-suite.js'

export { harness } from './harness.js'

/** What a test file gets for `vitest`, its subpaths and its satellite packages. */
export const entries: Record<HarnessEntry, object> = {
  index,
  suite,
  runners,
  runner,
  runnerUtils,
  expect,
  spy,
  snapshot,
}

// A worker keeps the harness from file to file. State at the top of a module of `runner`, `expect`, `mock` or `harness`
// must therefore be replaced for each file, be listed here, or be cleared below. A test holds the list of all of it.

/** Plain data that a file can add to. The worker's audit puts it back, with the entries and chai. */
export const auditedState: object[] = [customTesters, serializers, settings, sharedState]

/** Clears what no audit of properties can see. */
export function forgetFile(): void {
  forgetMocks()
  forgetFactories()
  forgetProfiles()
  restartCallOrder()
  snapshotClient.clear()
}
