import { relative } from 'pathe'
import { formatTime, plural, summaryRow } from '../../api/printing/layout.js'
import type { SnapshotSummary } from '../../model/snapshot.js'
import { isFile, walkTasks } from '../../model/task-tree.js'
import type { File, Task } from '../../model/task.js'
import { colors } from '../../text/colors.js'

/** How many tasks have each outcome. `total` includes those that have none yet. */
export interface Tally {
  failed: number
  passed: number
  expectedToFail: number
  skipped: number
  todo: number
  total: number
}

export function emptyTally(): Tally {
  return { failed: 0, passed: 0, expectedToFail: 0, skipped: 0, todo: 0, total: 0 }
}

export function outcomeOf(task: Task): Exclude<keyof Tally, 'total'> | undefined {
  const state = task.result?.state
  if (state === 'fail') return 'failed'
  if (state === 'pass') return task.type === 'test' && task.fails ? 'expectedToFail' : 'passed'
  if (task.mode === 'todo' && !isFile(task)) return 'todo'
  return [state, task.mode].some(one => one === 'skip' || one === 'todo') ? 'skipped' : undefined
}

export function tally(tasks: Iterable<Task>): Tally {
  const counts = emptyTally()
  for (const task of tasks) {
    const outcome = outcomeOf(task)
    if (outcome) counts[outcome]++
    counts.total++
  }
  return counts
}

/** `1 failed | 2 passed (3)`. */
export function printTally({ failed, passed, expectedToFail, skipped, todo, total }: Tally): string {
  const { red, green, cyan, yellow, gray, bold, dim } = colors()
  if (total === 0) return dim('no tests')
  const parts = [
    failed && bold(red(`${failed} failed`)),
    passed && bold(green(`${passed} passed`)),
    expectedToFail && cyan(`${expectedToFail} expected fail`),
    skipped && yellow(`${skipped} skipped`),
    todo && gray(`${todo} todo`),
  ]
  return `${parts.filter(Boolean).join(dim(' | ')) || dim('0 passed')}${gray(` (${total})`)}`
}

export function snapshotRows(summary: SnapshotSummary, root: string): string[] {
  const { green, red, yellow, bold, gray } = colors()
  const unchecked = summary.didUpdate ? green(`${summary.unchecked} removed`) : yellow(`${summary.unchecked} obsolete`)
  const counts = [
    summary.added && green(`${summary.added} written`),
    summary.unmatched && red(`${summary.unmatched} failed`),
    summary.updated && green(`${summary.updated} updated`),
    summary.filesRemoved && green(`${plural(summary.filesRemoved, 'file')} removed`),
    summary.unchecked && unchecked,
  ]
    .filter(Boolean)
    .map(bold)
  const keys = summary.uncheckedKeysByFile.flatMap(({ filePath, keys }) => [
    `${gray('↳')} ${relative(root, filePath)}`,
    ...keys.map(key => `  ${gray('·')} ${key}`),
  ])
  return [...counts, ...(summary.unchecked ? keys : [])].map((text, index) =>
    summaryRow(index === 0 ? 'Snapshots' : '', text),
  )
}

/** Counts the tests, suites and files that hold a type error. */
export function typeErrorsRow(files: File[]): string {
  const { red, bold, dim } = colors()
  const failed = files
    .filter(file => file.meta.typecheck)
    .flatMap(walkTasks)
    .filter(task => task.result?.errors?.length).length
  return summaryRow('Type Errors', failed > 0 ? bold(red(`${failed} failed`)) : dim('no errors'))
}

function printShares(phases: Record<string, number>): string {
  const total = Object.values(phases).reduce((sum, time) => sum + time)
  return Object.entries(phases)
    .sort(([, a], [, b]) => b - a)
    .map(([name, time]) => ({ name, share: Math.round((100 * time) / total) }))
    .filter(({ share }) => share > 0)
    .map(({ name, share }) => `${name} ${share}%`)
    .join(', ')
}

/** The time of each phase, added up over all workers, or its share of them all. */
export function printPhases(files: File[], transformTime: number, asShares: boolean): string {
  const sum = (pick: (file: File) => number | undefined): number =>
    files.reduce((total, file) => total + (pick(file) ?? 0), 0)
  // The type tests of a project all waited for the same run of its checker.
  const checks = [
    ...new Map(
      files.filter(file => file.meta.typecheck).map(file => [file.projectName, file.prepareDuration ?? 0]),
    ).values(),
  ]
  const phases = {
    transform: transformTime,
    setup: sum(file => file.setupDuration),
    import: sum(file => file.collectDuration),
    tests: sum(file => file.result?.duration),
    environment: sum(file => file.environmentLoad),
    ...(checks.length > 0 && { typecheck: checks.reduce((total, time) => total + time) }),
  }
  if (asShares) return printShares({ ...phases, worker: sum(file => (file.meta.typecheck ? 0 : file.prepareDuration)) })
  return Object.entries(phases)
    .map(([name, time]) => `${name} ${formatTime(time)}`)
    .join(', ')
}
