import type { OptionTable } from './option.js'
import { assertions } from './table/assertions.js'
import { benchmark } from './table/benchmark.js'
import { browser } from './table/browser.js'
import { coverage } from './table/coverage.js'
import { experimental } from './table/experimental.js'
import { failures } from './table/failures.js'
import { files } from './table/files.js'
import { incremental } from './table/incremental.js'
import { machines } from './table/machines.js'
import { page } from './table/page.js'
import { reporting } from './table/reporting.js'
import { scheduling } from './table/scheduling.js'
import { selection } from './table/selection.js'
import { typecheck } from './table/typecheck.js'
import { watching } from './table/watching.js'
import { world } from './table/world.js'

export type { Flag, Option } from './option.js'

/** Every option, in the sections of the manual. */
export const optionSections: Record<string, OptionTable> = {
  'Files and projects': files,
  'Selecting tests': selection,
  'What tests see': world,
  'Pools and order': scheduling,
  'Incremental runs': incremental,
  'Many machines': machines,
  'Timeouts and failures': failures,
  'Mocks, assertions and snapshots': assertions,
  'Reporting': reporting,
  'Watching and debugging': watching,
  'Coverage': coverage,
  'Browser': browser,
  'Type tests': typecheck,
  'Benchmarks': benchmark,
  'The results page and API server': page,
  'Experimental': experimental,
}

/** Every option by its dotted path. A group such as `sequence` has no row of its own, and takes an object. */
export const options: OptionTable = Object.assign({}, ...Object.values(optionSections))
