import { join } from 'node:path'
import type { Harness } from '../../harness/platform.js'
import type { Namespace } from '../../model/basic-types.js'
import type { HarnessEntry } from '../../model/names.js'
import { distDir } from '../../model/node/package-paths.js'
import type { WorkerModules } from './worker-modules.js'

export interface LoadedHarness {
  harness: Harness
  entries: Record<HarnessEntry, Namespace>
}

// Chai remembers its plugins and tinyspy its spies, so each file gets its own. The rest hold no state.
const PER_FILE = new Set(['chai', 'tinyspy', 'tinybench'])

/** Evaluates the runner, `expect` and `vi` anew, so that nothing a file does to them can last. */
export function loadHarness(worker: WorkerModules): LoadedHarness {
  return worker.commonJs.evaluate(join(distDir, 'harness.cjs'), (request, forThisFile) =>
    PER_FILE.has(request) ? forThisFile() : worker.requireResident(request)) as LoadedHarness
}
