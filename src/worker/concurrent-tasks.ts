import { AsyncLocalStorage } from 'node:async_hooks'
import type { Task } from '../model/task.js'

/** Tells which of the tasks that run at once has started the code that runs now. A file without any pays nothing. */
export class ConcurrentTasks {
  #storage: AsyncLocalStorage<Task> | undefined

  /** What a task has left behind, such as a server, works for whoever runs now. */
  get current(): Task | undefined {
    const task = this.#storage?.getStore()
    return task?.result?.duration === undefined ? task : undefined
  }

  follow<T>(task: Task, work: () => T): T {
    return (this.#storage ??= new AsyncLocalStorage()).run(task, work)
  }

  close(): void {
    this.#storage?.disable()
    this.#storage = undefined
  }
}
