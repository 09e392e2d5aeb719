import { relativePath } from './relative-path.js'
import type { File, Task, Test } from './task.js'

/** The id of a test file, from its path relative to the project's root and the project's name. */
export function generateFileHash(file: string, projectName: string | undefined): string {
  const text = `${file}${projectName ?? ''}`
  let hash = 0
  for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0
  return String(hash)
}

/** A file that is queued and has no tasks yet. */
export function createFileTask(
  filepath: string,
  root: string,
  projectName: string | undefined,
  pool?: string,
  viteEnvironment?: string,
): File {
  const name = relativePath(root, filepath)
  const id = generateFileHash(name, projectName)
  const file = {
    id,
    name,
    fullName: name,
    type: 'suite',
    mode: 'queued',
    filepath,
    tasks: [],
    meta: {},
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
