import type { Differences } from './differences.js'

/** What reporters write, and where. */
export interface ReportBehaviours {
  /** The default of `attachmentsDir`. */
  attachmentsDir: string
}

export const reportDifferences: Differences<ReportBehaviours> = {
  attachmentsDir: ['.vitest-attachments', '.vitest/attachments'],
}
