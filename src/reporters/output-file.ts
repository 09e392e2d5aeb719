import { resolve } from 'pathe'
import { ARTIFACT_FOLDER } from '../api/report-folder.js'
import type { Vitest } from '../api/vitest.js'
import { TuttiError } from '../model/error.js'
import { writeFileAtomically } from '../system/atomic-write.js'

/** The file that the `outputFile` option gives to a reporter. */
export function configuredOutputFile({ config: { outputFile } }: Vitest, reporter: string): string | undefined {
  return typeof outputFile === 'string' ? outputFile : outputFile?.[reporter]
}

/** Where the report of `json` or `junit` goes. Without a file, it is printed. */
export function chooseOutputFile(
  vitest: Vitest,
  reporter: 'json' | 'junit',
  { outputFile, stdout = vitest.config.dialect.printsReportsWithoutFile }: { outputFile?: string; stdout?: boolean },
): string | undefined {
  const fallback = stdout ? undefined : `${ARTIFACT_FOLDER}/${reporter}/output.${reporter === 'json' ? 'json' : 'xml'}`
  return outputFile ?? configuredOutputFile(vitest, reporter) ?? fallback
}

/** Writes a report to its file and says so, or prints it if it has none. */
export function deliverReport(vitest: Vitest, title: string, file: string | undefined, content: string): void {
  if (!file) return vitest.logger.log(content)
  const path = resolve(vitest.config.root, file)
  try {
    writeFileAtomically(path, content)
  } catch (error) {
    throw new TuttiError(
      'REPORT_NOT_WRITTEN',
      `Cannot write the ${title} report to ${path}: ${(error as Error).message}`,
    )
  }
  vitest.logger.log(`${title} report written to ${path}`)
}
