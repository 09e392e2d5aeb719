import { commandLine, type FlatOptions } from '../../config/command-line.js'
import type { Specification } from '../../engine/project.js'
import type { Explanation, FailureCause, TestPlace, Trial } from '../../model/explanation.js'
import { relativePath } from '../../model/relative-path.js'
import { namesOf, walkTasks, walkTests } from '../../model/task-tree.js'
import type { File, Test } from '../../model/task.js'
import type { Conditions, Count, Step, Subject } from './subject.js'

const SHOWN_STATE = 10
/** How many runs the command for a flaky test takes, as a multiple of those that one failure needed. */
const LUCK = 5

/** What is known of a failure so far. */
export interface Finding extends Count {
  cause: FailureCause
  /** The others that change its result. */
  by: Conditions
  /** The files among them whose hooks do that, whichever test runs. */
  wholeFiles?: Set<Specification>
  state?: string[]
  note?: string | undefined
  complete: boolean
}

function placeOf({ project, moduleId }: Specification, names: string[]): TestPlace {
  const file = relativePath(project.globalConfig.root, moduleId)
  return { file, name: names.length > 0 ? names.join(' > ') : null, ...(project.name && { project: project.name }) }
}

function testsOf(tree: File | undefined, ids: string[] | undefined): Test[] {
  const chosen = ids && new Set(ids)
  return tree ? walkTests(tree).filter(test => chosen?.has(test.id) ?? true) : []
}

function culpritsOf(subject: Subject, { by: { files = [], tests = [] }, wholeFiles, complete }: Finding): TestPlace[] {
  const placesIn = ({ specification, ids }: Step): TestPlace[] => {
    const isWhole = !complete || !ids || wholeFiles?.has(specification)
    const named = isWhole ? [] : testsOf(subject.trees.get(specification), ids)
    return (named.length > 0 ? named.map(namesOf) : [[]]).map(names => placeOf(specification, names))
  }
  const own = testsOf(subject.file, tests).map(test => placeOf(subject.step.specification, namesOf(test)))
  return [...files.flatMap(placesIn), ...own]
}

function rerunOf(subject: Subject, finding: Finding, given: FlatOptions): string {
  const { failure, step, lab, file } = subject
  const { cause, runs, failures } = finding
  // What a test depends on is what makes it pass.
  const { files = [], tests = [], workers } = cause === 'depends' ? {} : finding.by
  const specifications = [...files, step].map(({ specification }) => specification)
  const others = [
    ...files.flatMap(one => testsOf(subject.trees.get(one.specification), one.ids)),
    ...testsOf(file, tests),
  ]
  const runsWhole = !failure.position || files.some(({ ids }) => !ids)
  const own = { names: failure.names, isSuite: failure.kind === 'suite' }
  const trees = [file, ...files.map(({ specification }) => subject.trees.get(specification))]
  const isShuffled = others.length > 0 && trees.some(tree => tree && walkTasks(tree).some(task => task.shuffle))
  const options: FlatOptions = { ...given, ...(isShuffled && { 'sequence.seed': lab.terms.seed }) }
  if (workers === 'together') Object.assign(options, { maxWorkers: specifications.length })
  else if (files.length > 0) Object.assign(options, { 'maxWorkers': 1, 'sequence.asGiven': true })
  else if (cause === 'flaky' && tests.length === 0 && failure.kind === 'test')
    options.repeats = Math.ceil((LUCK * runs) / failures)
  return commandLine(step.specification.project.globalConfig, {
    files: specifications.map(({ moduleId }) => moduleId),
    projects: specifications.map(({ project }) => project.name),
    tasks: runsWhole ? [] : [...others.map(test => ({ names: namesOf(test), isSuite: false })), own],
    options,
    isTypecheck: failure.kind === 'type',
  })
}

export function explanationOf(subject: Subject, finding: Finding, tried: Trial[], options: FlatOptions): Explanation {
  const { cause, state = [], runs, failures, note, complete } = finding
  const { failure, step, experiments } = subject
  return {
    ...placeOf(step.specification, failure.names),
    message: failure.message,
    cause,
    by: culpritsOf(subject, finding),
    state: state.slice(0, SHOWN_STATE),
    runs,
    failures,
    tried,
    experiments,
    ...(note && { note }),
    rerun: rerunOf(subject, finding, options),
    complete,
  }
}
