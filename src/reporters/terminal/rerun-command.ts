import { commandLine, repeatedOptions } from '../../api/option-table.js'
import { namesOf } from '../../api/printing/layout.js'
import type { Vitest } from '../../api/vitest.js'
import { isFile, walkTasks } from '../../model/task-tree.js'
import type { Task } from '../../model/task.js'

/** The shell command that runs one test, suite or file again. A shuffled file runs whole, in the same order. */
export function rerunCommand(task: Task, { config, givenOptions, state }: Vitest): string {
  const { seed } = (state.getReportedEntity(task)?.project.config ?? config).sequence
  const isShuffled = walkTasks(task.file).some(one => one.type === 'suite' && one.shuffle)
  return commandLine(config, {
    files: [task.file.filepath],
    projects: [task.file.projectName ?? ''],
    tasks: isShuffled || isFile(task) ? [] : [{ names: namesOf(task), isSuite: task.type === 'suite' }],
    options: { ...(isShuffled && { 'sequence.seed': seed }), ...repeatedOptions(givenOptions) },
    isTypecheck: task.meta.typecheck,
  })
}
