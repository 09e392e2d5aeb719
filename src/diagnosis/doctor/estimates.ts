import type { Advice, DoctorReport } from '../../model/advice.js'
import { retirementCosts } from '../../model/retirement-costs.js'
import { namesOf, walkTasks, walkTests } from '../../model/task-tree.js'
import { formatTime, plural } from '../../text/amounts.js'
import { barrelAdvice } from './barrels.js'
import { importAdvice } from './imports.js'
import { addCost, type Costs, sum, type Timings } from './timings.js'

/** Below this many milliseconds, or this share of the run, a row is not worth reading. */
const WORTHWHILE = { time: 10, share: 0.01 }
const MOST_OF_A_KIND = 5

function hookAdvice(timings: Timings): Advice[] {
  const hooks = timings.files.flatMap(file => {
    const path = timings.pathOf(file.filepath)
    const ofTests = walkTests(file).flatMap(test => test.result?.hooksDuration ?? [])
    const each = {
      subject: `The beforeEach and afterEach hooks of ${path}`,
      time: sum(ofTests),
      extent: ` over ${plural(ofTests.length, 'test')}`,
      action: 'Do what the tests can share once, in beforeAll, or in a fixture that only some of them use.',
    }
    const all = walkTasks(file)
      .filter(task => task.type === 'suite')
      .map(suite => ({
        subject: `The beforeAll and afterAll hooks of ${[path, ...namesOf(suite)].join(' > ')}`,
        time: suite.result?.hooksDuration ?? 0,
        extent: '',
        action: 'Wait for events instead of time, and move what files can share into a global setup.',
      }))
    return [each, ...all].filter(({ time }) => time >= WORTHWHILE.time).map(hook => ({ file, ...hook }))
  })
  return hooks
    .sort((a, b) => b.time - a.time)
    .slice(0, MOST_OF_A_KIND)
    .map(({ file, subject, time, extent, action }) => {
      const finding = `${subject} take ${formatTime(time)}${extent}.`
      return timings.advice(new Map([[file, time]]), { kind: 'hook', subject, finding, action, basis: 'at-most' })
    })
}

function retirementAdvice(timings: Timings): Advice[] {
  const byReason = new Map<string, Costs>()
  for (const { file, next, cost } of retirementCosts(timings.files.filter(({ worker }) => worker)))
    addCost(byReason, file.worker!.retirement!, next, cost)
  return [...byReason].map(([reason, costs]) => {
    const culprits = timings.files.filter(({ worker }) => worker?.retirement === reason)
    return timings.advice(costs, {
      kind: 'retirement',
      subject: reason,
      finding: `${plural(culprits.length, 'file')} cost a new worker, and ${formatTime(sum(costs.values()))} in all: ${reason}.`,
      action: 'End or undo that before the file ends, or gather such tests in fewer files.',
      basis: 'estimated',
      files: culprits.map(({ filepath }) => timings.pathOf(filepath)),
    })
  })
}

/** `time` is what transforming took in one run, which does not tell the share of each plugin. */
function transformAdvice(timings: Timings, time: number): Advice[] {
  const bound = { saving: Math.min(Math.round(time), timings.durationWithout()), basis: 'at-most' as const, files: [] }
  const spent = `Transforming took ${formatTime(time)}`
  const cached = timings.files.filter(file => timings.projects.get(file)!.modules.cacheDir)
  if (cached.length === 0) {
    const [finding, action] = [`${spent}, and its cache is off.`, 'Leave the options "cache" and "fsModuleCache" on.']
    return [{ kind: 'config', subject: 'fsModuleCache: true', finding, action, ...bound }]
  }
  const graphs = new Set(cached.flatMap(file => timings.graphOf(file) ?? []))
  const reasons = new Map([...graphs].flatMap(graph => graph.uncachedPlugins).map(({ name, reason }) => [name, reason]))
  return [...reasons].map(([name, reason]) => ({
    kind: 'plugin',
    subject: name,
    finding: `${spent}. The plugin ${name} keeps what it may see out of the cache: ${reason}.`,
    action:
      'Leave it out of tests, give its hooks a filter, or name it in "cacheablePlugins" if it reads nothing else.',
    ...bound,
  }))
}

function ranked(advice: Advice[], duration: number): Advice[] {
  const isBound = ({ basis }: Advice): number => Number(basis === 'at-most')
  return advice
    .filter(({ saving }) => saving >= Math.max(WORTHWHILE.time, duration * WORTHWHILE.share))
    .sort((a, b) => isBound(a) - isBound(b) || b.saving - a.saving)
    .filter((row, index, all) => all.slice(0, index).filter(({ kind }) => kind === row.kind).length < MOST_OF_A_KIND)
}

/** All that the timings of one run of each file tell, with what experiments have added. */
export function reportOn(timings: Timings, transformTime: number, found: Partial<DoctorReport> = {}): DoctorReport {
  const { files, workers, phases } = timings
  const { duration = timings.durationWithout(), advice: tried = [] } = found
  const barrels = barrelAdvice(timings)
  const advice = [
    ...tried,
    ...barrels,
    ...importAdvice(timings).filter(({ subject }) => !barrels.some(barrel => barrel.subject === subject)),
    ...hookAdvice(timings),
    ...retirementAdvice(timings),
    ...transformAdvice(timings, transformTime),
  ]
  const failedFiles = files.filter(file => file.result?.state === 'fail').map(file => timings.pathOf(file.filepath))
  const defaults = { changes: [], failedFiles, reason: 'estimate' as const }
  return { files: files.length, workers, phases, ...defaults, ...found, duration, advice: ranked(advice, duration) }
}
