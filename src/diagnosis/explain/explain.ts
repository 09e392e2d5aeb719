import type { FlatOptions } from '../../config/command-line.js'
import { filterFiles, parseFilter } from '../../engine/filters.js'
import type { LastRun, RanFailure } from '../../engine/last-run.js'
import type { Specification } from '../../engine/project.js'
import { runsOnWorkers } from '../../executors/pool/launch.js'
import { TuttiError } from '../../model/error.js'
import type { DiagnosisOptions, ExplainResult } from '../../model/explanation.js'
import { remember } from '../../model/remember.js'
import type { Lab } from '../lab.js'
import { explanationOf } from './finding.js'
import { Inquiry } from './inquiry.js'
import { specificationOf, type Step, Subject, UNFILTERED } from './subject.js'
import { RanFiles } from './suspects.js'

/** Isolated files can help each other only through the disk, which is worth no more milliseconds than these. */
const TIME_FOR_ISOLATED = 10_000

export interface ExplainTerms extends Pick<DiagnosisOptions, 'onProgress'> {
  filters: readonly string[]
  /** Those that commands repeat. */
  options: FlatOptions
}

function chosenFailures({ equipment }: Lab, run: LastRun, files: RanFiles, filters: readonly string[]): RanFailure[] {
  const { root, testNamePattern, dialect } = equipment.workspace.root.config
  const paths = filters.map(filter => parseFilter(filter).path)
  const chosen = run.failures.filter(({ file, names }) => {
    const moduleId = files.stepOf(file)?.specification.moduleId
    const isNamed = !testNamePattern || names.join(dialect.nameSeparator).search(testNamePattern) >= 0
    return moduleId && isNamed && filterFiles([moduleId], paths, root).length > 0
  })
  if (chosen.length > 0 || run.failures.length === 0) return chosen
  const failed = [...new Set(run.failures.map(({ file }) => run.files[file].path))]
  const problem =
    filters.length > 0 || testNamePattern ? 'matches the filters' : 'is in a file and a project that are there now'
  throw new TuttiError(
    'TUTTI_NO_SUCH_FAILURE',
    `No failure of the last run ${problem}. It failed in ${failed.slice(0, 5).join(', ')}${failed.length > 5 ? ', …' : ''}.`,
  )
}

/** The files that a test of this one may need before it. Where they share a world, a filter may have left one out. */
async function possibleHelpers(lab: Lab, own: Specification, later: Step[]): Promise<Step[]> {
  const { specifications, cache } = lab.equipment
  const isIsolated = own.project.config.isolate !== false
  const all = isIsolated ? later : (await specifications.glob([])).map(specification => ({ specification }))
  const steps = all.filter(
    ({ specification: one }) => one.project === own.project && one.moduleId !== own.moduleId && runsOnWorkers(one),
  )
  const time = steps.reduce(
    (sum, step) => sum + (cache.getTestSpecificationResult(step.specification)?.duration ?? 0),
    0,
  )
  return isIsolated && time > TIME_FOR_ISOLATED ? [] : steps
}

/** One pass over the other files serves all the failures of a file, since most need nothing. */
async function passingAfter(lab: Lab, helpers: Step[], inquiries: Inquiry[]): Promise<Inquiry[]> {
  if (inquiries.length === 1 || helpers.length === 0) return inquiries
  const { project } = helpers[0].specification
  return lab.stepwise([project], { config: UNFILTERED }, async run => {
    const passing: Inquiry[] = []
    for (const step of helpers) await run(specificationOf(step))
    for (const inquiry of inquiries) if ((await inquiry.subject.runIn(run)) === 'passed') passing.push(inquiry)
    return passing
  })
}

/** The cheapest experiments come first for every failure, so that a short budget still tells something of each. */
export async function explainFailures(lab: Lab, run: LastRun, terms: ExplainTerms): Promise<ExplainResult> {
  const files = new RanFiles(run, lab.equipment.workspace)
  const inquiries: Inquiry[] = chosenFailures(lab, run, files, terms.filters).map(failure => {
    const title = [run.files[failure.file].path, ...failure.names].join(' > ')
    const subject = new Subject(lab, failure, files.stepOf(failure.file)!)
    return new Inquiry(
      subject,
      () => files.suspectsOf(failure.file),
      conditions => {
        const done = inquiries.filter(({ finding }) => finding.complete).length
        terms.onProgress?.({ done, total: inquiries.length, activity: `${title}: ${conditions}` })
      },
    )
  })
  const reason = await lab.until(async () => {
    // The run itself may have left something in what they prepare.
    if (inquiries.length > 0) await lab.undoGlobalSetups()
    for (const inquiry of inquiries) await inquiry.tryAlone()
    for (const inquiry of inquiries) await inquiry.search()
    const byFile = new Map<number, Inquiry[]>()
    for (const inquiry of inquiries)
      if (inquiry.mayNeedFiles) remember(byFile, inquiry.subject.failure.file, () => []).push(inquiry)
    for (const [index, group] of byFile) {
      const helpers = await possibleHelpers(lab, files.stepOf(index)!.specification, files.suspectsOf(index).later)
      const passing = new Set(await passingAfter(lab, helpers, group))
      for (const inquiry of group) await inquiry.searchFiles(passing.has(inquiry) ? helpers : [])
    }
  })
  const explanations = inquiries.map(({ subject, finding, tried }) =>
    explanationOf(subject, finding, tried, terms.options),
  )
  return { explanations, otherFailures: run.otherFailures, reason }
}
