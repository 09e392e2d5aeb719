import { existsSync, readdirSync, rmSync } from 'node:fs'
import { basename, dirname, extname, join, relative } from 'pathe'
import type { TestModule } from '../../api/reported-tasks.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestRunEndReason } from '../../model/outcome.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import { deliverReport } from '../output-file.js'
import { Attachments, STORED_NAME } from './attachments.js'
import { describeCoverage, describeEndedRun } from './describe-run.js'
import { TaskDescriber } from './describe-task.js'
import { printDocument } from './document.js'

/** What a reporter has heard of a run by its end. */
export interface EndedRun {
  modules: ReadonlyArray<TestModule>
  reason: TestRunEndReason
  startTime: number
  coverage: unknown
}

/** Of what the folder holds, only the attachments of an earlier report are removed. */
function copyAttachments(vitest: Vitest, { files }: Attachments, folder: string): void {
  for (const name of existsSync(folder) ? readdirSync(folder) : [])
    if (STORED_NAME.test(name) && !files.has(name)) rmSync(join(folder, name))
  for (const [name, file] of files) {
    try {
      writeFileAtomically(join(folder, name), file.read())
    } catch (error) {
      vitest.logger.warn(`An attachment is missing from the HTML report: ${(error as Error).message}`)
    }
  }
}

/** Writes the page with its results to `path`, and the attachments to a folder beside it. */
export function writeStaticReport(
  vitest: Vitest,
  path: string,
  { modules, reason, startTime, coverage }: EndedRun,
): void {
  const folder = `${basename(path, extname(path))}-files`
  const attachments = new Attachments(folder)
  const describer = new TaskDescriber(vitest, attachments)
  const linkTo = (target: string): string =>
    relative(dirname(path), target).split('/').map(encodeURIComponent).join('/') || '.'
  deliverReport(
    vitest,
    'HTML',
    path,
    printDocument({
      title: basename(vitest.config.root),
      run: describeEndedRun(vitest, modules, reason, startTime),
      modules: vitest.state.getFiles().map(file => describer.module(file)),
      coverage: describeCoverage(vitest, coverage, reason, linkTo),
    }),
  )
  copyAttachments(vitest, attachments, join(dirname(path), folder))
}
