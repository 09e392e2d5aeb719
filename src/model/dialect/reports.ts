import type { Differences } from './differences.js'

/** What reporters write, and where. */
export interface ReportBehaviours {
  /** The default of `attachmentsDir`. */
  attachmentsDir: string
  /** Whether `json` and `junit` print their report when they have no `outputFile`. Otherwise they write `.vitest/json/output.json` and `.vitest/junit/output.xml`. */
  printsReportsWithoutFile: boolean
  /** The folder that the `blob` reporter writes to and `--merge-reports` reads, unless they are given another. */
  blobFolder: string
  /** Whether the `html` reporter, without `outputDir`, goes by `outputFile` and defaults to `html/index.html`. Otherwise it writes `.vitest/index.html`. */
  placesHtmlByOutputFile: boolean
  /** The name of the suite in which `junit` reports the errors that belong to no test. */
  junitErrorSuite: string
  /** Whether the default title of GitHub's job summary starts with the config's `name`. */
  namesJobSummary: boolean
  /** Whether the `Duration` line gives each phase as a share, largest first, instead of as a time. */
  printsPhaseShares: boolean
  /** Whether the `verbose` reporter gives a test's column after its line. */
  printsTestColumns: boolean
  /** The default of `experimental.diagnostics`, which prints hints on speed after a run. */
  printsSpeedHints: boolean
  /** Whether a module's `meta()` has the key `__vitest_label__` even without a blob label, as `undefined`. */
  alwaysHasLabelKey: boolean
  /** Whether a file's id is the hash of its path, project, kind and blob label with NUL between them, instead of its path and project run together. */
  separatesIdParts: boolean
}

export const reportDifferences: Differences<ReportBehaviours> = {
  attachmentsDir: ['.vitest-attachments', '.vitest/attachments'],
  printsReportsWithoutFile: [true, false],
  blobFolder: ['.vitest-reports', '.vitest/blob'],
  placesHtmlByOutputFile: [true, false],
  junitErrorSuite: ['Unhandled errors', 'vitest unhandled errors'],
  namesJobSummary: [false, true],
  printsPhaseShares: [false, true],
  printsTestColumns: [true, false],
  printsSpeedHints: [false, true],
  alwaysHasLabelKey: [false, true],
  separatesIdParts: [false, true],
}
