import { generateFileHash, type HashMeta } from './file-hash.js'
import { relativePath } from './relative-path.js'
import type { File, Task, Test } from './task.js'

/** A file that is queued and has no tasks yet. */
export function createFileTask(
  filepath: string,
  root: string,
  projectName: string | undefined,
  pool?: string,
  viteEnvironment?: string,
  meta?: HashMeta,
): File {
  const name = relativePath(root, filepath)
  const id = generateFileHash(name, projectName, meta)
  const file = {
    id,
    name,
    fullName: name,
    type: 'suite',
    mode: 'queued',
    filepath,
    tasks: [],
    meta: { ...meta },
    projectName,
    pool,
    viteEnvironment,
  } as unknown as File
  file.file = file
  return file
}

export function isFile(task: Task): task is File {
  return 'filepath' in task
}

/** The task and everything below it, each parent before its children. */
export function walkTasks(root: Task): Task[] {
  const found: Task[] = []
  const visit = (task: Task): void => {
    found.push(task)
    if (task.type === 'suite') task.tasks.forEach(visit)
  }
  visit(root)
  return found
}

export function walkTests(task: Task): Test[] {
  return walkTasks(task).filter(one => one.type === 'test')
}

/** The names of a task's suites and its own, without the file's. */
export function namesOf(task: Task): string[] {
  return isFile(task) ? [] : [...(task.suite ? namesOf(task.suite) : []), task.name]
}

/** Whether it passed only on a retry. One that is expected to fail may be retried for failing, and keeps no error. */
export function isFlaky(task: Task): boolean {
  if (task.type !== 'test' || task.result?.state !== 'pass' || !task.result.retryCount) return false
  return !task.fails || Boolean(task.result.errors?.length)
}
