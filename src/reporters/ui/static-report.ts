import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { basename, dirname, join, relative } from 'pathe'
import type { TestModule } from '../../api/reported-tasks.js'
import type { Vitest } from '../../api/vitest.js'
import type { DoctorReport } from '../../model/advice.js'
import type { PageRun } from '../../model/results-page.js'
import { writeFileAtomically } from '../../system/atomic-write.js'
import { deliverReport } from '../output-file.js'
import { Attachments, STORED_NAME } from './attachments.js'
import { describeCoverage, providerReportOf } from './describe-coverage.js'
import { describeVerdict, failuresBesideTasks } from './describe-run.js'
import { TaskDescriber } from './describe-task.js'
import { printDocument } from './document.js'

/** What a reporter has heard of a run by its end. */
export interface EndedRun {
  modules: ReadonlyArray<TestModule>
  run: PageRun
  coverage: unknown
  doctor: DoctorReport
}

/** Where a report goes. */
export interface ReportPlace {
  page: string
  /** The folder beside the page that holds what it links to. Without one, the page holds it all. */
  folder: string | undefined
  /** Scripts that publish the report may count on the folder, even if it is empty. */
  alwaysHasFolder: boolean
}

function isWithin(folder: string, path: string): boolean {
  return `${path}/`.startsWith(`${folder}/`)
}

/** Where the page finds the provider's report. The page's folder must be enough, since that is what gets published. */
function coverageFolderOf({ page, folder }: ReportPlace, htmlDir: string | undefined): string | undefined {
  if (!folder || !htmlDir) return undefined
  return isWithin(dirname(page), htmlDir) ? htmlDir : join(folder, 'coverage')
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

/** Writes the page with the standing results and its attachments. */
export function writeStaticReport(vitest: Vitest, place: ReportPlace, ended: EndedRun): void {
  const { modules, run, coverage, doctor } = ended
  const { page: path, folder } = place
  const attachments = new Attachments(folder && basename(folder))
  const describer = new TaskDescriber(vitest, attachments)
  const verdict = vitest.verdict()
  const besideTasks = failuresBesideTasks(verdict)
  const coverageFolder = coverageFolderOf(place, providerReportOf(vitest, modules))
  const target = coverageFolder && relative(dirname(path), join(coverageFolder, 'index.html'))
  const page = printDocument(vitest.config.uiOptions.theme, {
    title: basename(vitest.config.root),
    run,
    doctor,
    verdict: describeVerdict(vitest, verdict),
    modules: vitest.getStandingModules().map(({ id, task }) => describer.module(task, besideTasks.get(id))),
    coverage: describeCoverage(vitest, coverage, modules, target?.split('/').map(encodeURIComponent).join('/')),
  })
  deliverReport(vitest, 'HTML', path, page)
  if (folder && place.alwaysHasFolder) mkdirSync(folder, { recursive: true })
  if (folder) copyAttachments(vitest, attachments, folder)
}

/** Copies the provider's report to where the page links to. */
export function copyCoverageReport(place: ReportPlace, htmlDir: string): void {
  const target = coverageFolderOf(place, htmlDir)
  if (!target || target === htmlDir || !existsSync(htmlDir)) return
  const entries = readdirSync(htmlDir, { recursive: true, withFileTypes: true }).filter(entry => entry.isFile())
  const files = entries.map(({ parentPath, name }) => join(parentPath, name))
  rmSync(target, { recursive: true, force: true })
  for (const file of files.filter(one => !isWithin(dirname(place.page), one)))
    writeFileAtomically(join(target, relative(htmlDir, file)), readFileSync(file))
}
