import { relative } from 'pathe'
import { badge, fullNameOf, heading, projectLabel, rule } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import type { TestAnnotation } from '../../model/artifact.js'
import type { TestError } from '../../model/error.js'
import { isFile, walkTasks } from '../../model/task-tree.js'
import type { File, Task } from '../../model/task.js'
import { colors } from '../../text/colors.js'
import { historyPhrase } from './flaky.js'
import { rerunCommand } from './rerun-command.js'
import { timelineLines } from './timeline.js'

/** An error, and every task that failed with the very same one. */
interface Failure {
  error: TestError
  tasks: Task[]
}

const LISTED_COMMANDS = 3

function groupFailures(tasks: Task[]): Failure[] {
  const failures = new Map<unknown, Failure>()
  for (const task of tasks) {
    for (const error of task.result?.errors ?? []) {
      const isAnnotated = task.type === 'test' && task.annotations?.length > 0
      const key = error.stack
        ? JSON.stringify([
            error.stack,
            error.message,
            error.diff,
            task.file.projectName,
            blobLabel(task),
            isAnnotated && task.id,
          ])
        : error
      const known = failures.get(key)
      if (!known) failures.set(key, { error, tasks: [task] })
      else if (known.tasks.at(-1) !== task) known.tasks.push(task)
    }
  }
  return [...failures.values()]
}

/** The label of the run that a task is from and a space, or nothing. */
export function blobLabel({ file }: Task): string {
  const label = file.meta.__vitest_label__
  return label ? `${badge(label, 'cyan')} ` : ''
}

export function annotationLines(annotations: ReadonlyArray<TestAnnotation>, root: string): string[] {
  const { blue, gray, bold } = colors()
  return annotations.flatMap(({ type, message, location }) => {
    const place = location ? `${gray(`${relative(root, location.file)}:${location.line}:${location.column}`)} ` : ''
    return [`${blue('❯')} ${place}${bold(type)}`, `  ${blue('↳')} ${message}`]
  })
}

function printFailure(vitest: Vitest, { error, tasks }: Failure): void {
  const { dim, bold } = colors()
  const { logger } = vitest
  const { root } = vitest.config
  const [first] = tasks
  const project = vitest.state.getReportedEntity(first)?.project
  for (const task of tasks) {
    const name = isFile(task)
      ? `${task.name}${dim(` [ ${relative(root, task.filepath)} ]`)}`
      : fullNameOf(task, dim(' > '))
    logger.error(`${bold(badge('FAIL', 'red'))} ${projectLabel(project)}${blobLabel(task)}${name}`)
  }
  logger.printError(error, { project })
  if (first.type === 'test' && first.annotations?.length)
    logger.error(
      annotationLines(first.annotations, root)
        .map(line => ` ${line}\n`)
        .join(''),
    )
  for (const artifact of tasks.flatMap(task => (task.type === 'test' ? (task.artifacts ?? []) : []))) {
    if (artifact.type === 'internal:timeline') logger.error(timelineLines(artifact, root).join('\n'))
    if (artifact.type !== 'internal:failureScreenshot' || !artifact.attachments[0]) continue
    logger.error(`${dim('Failure screenshot:')} ${relative(root, artifact.attachments[0].originalPath)}`)
  }
  const history = tasks.length === 1 && historyPhrase(vitest, first)
  if (history) logger.error(`${dim('History:')} it ${history}`)
  for (const task of tasks.slice(0, LISTED_COMMANDS)) logger.error(`${dim('Rerun:')} ${rerunCommand(task, vitest)}`)
}

/** Prints every error of the failed suites, and then of the failed tests. */
export function printFailures(vitest: Vitest, files: File[]): void {
  const failed = files.flatMap(walkTasks).filter(task => task.result?.state === 'fail' && task.result.errors?.length)
  const sections = (['suite', 'test'] as const).map(type => {
    const tasks = failed.filter(task => task.type === type)
    return { title: `Failed ${type === 'suite' ? 'Suites' : 'Tests'} ${tasks.length}`, failures: groupFailures(tasks) }
  })
  const total = sections[0].failures.length + sections[1].failures.length
  const columns = vitest.logger.getColumns()
  let position = 0
  for (const { title, failures } of sections) {
    if (failures.length > 0) vitest.logger.error(heading(columns, title))
    for (const failure of failures) {
      printFailure(vitest, failure)
      vitest.logger.error(`\n${rule(columns, colors().dim(`[${++position}/${total}]`), 1)}\n`)
    }
  }
}
