import { pathToFileURL } from 'node:url'
import { isPlain } from '../../config/values.js'
import type { TestArtifact } from '../../model/artifact.js'
import type { SerializedError } from '../../model/error.js'
import { escapeRegExp } from '../../model/escape-regexp.js'
import type { RunEvent } from '../../model/events.js'
import { walkTasks } from '../../model/task-tree.js'
import type { TaskResult } from '../../model/task.js'

/**
 * Moves the paths in what an agent reports from its checkout to this one. Names, logs and compared values stay as the
 * test gave them.
 */
export class Relocation {
  readonly #mentions: RegExp
  readonly #seen = new WeakSet<object>()

  constructor(
    from: string,
    private readonly to: string,
  ) {
    this.#mentions = new RegExp(`(${escapeRegExp(pathToFileURL(from).href)})/|(?<![\\w./-])${escapeRegExp(from)}/`, 'g')
  }

  text<Text extends string | undefined>(text: Text): Text {
    return (
      typeof text === 'string'
        ? text.replace(this.#mentions, (_, isUrl) => `${isUrl ? pathToFileURL(this.to).href : this.to}/`)
        : text
    ) as Text
  }

  /** A copy of data whose shape is unknown, with every key and text moved. */
  data<Data>(data: Data): Data {
    if (Array.isArray(data)) return data.map(item => this.data(item)) as Data
    if (isPlain(data))
      return Object.fromEntries(Object.entries(data).map(([key, value]) => [this.text(key), this.data(value)])) as Data
    return typeof data === 'string' ? this.text(data) : data
  }

  artifact(artifact: TestArtifact): void {
    const locations = new Set([
      artifact.location,
      artifact.type === 'internal:annotation' ? artifact.annotation.location : undefined,
    ])
    for (const location of locations) if (location) location.file = this.text(location.file)
  }

  event(event: RunEvent): void {
    switch (event.type) {
      case 'queued':
      case 'collected':
        for (const task of walkTasks(event.file)) this.#result(task.result)
        event.file.importDurations &&= this.data(event.file.importDurations)
        return
      case 'task':
        return this.#result(event.result)
      case 'lost':
      case 'unhandled-error':
        return this.#error(event.error)
      case 'log':
        event.log.origin &&= this.text(event.log.origin)
        return
      case 'snapshots':
        event.result.filepath = this.text(event.result.filepath)
        return
      case 'snapshot-file':
        event.path = this.text(event.path)
        return
      case 'coverage':
        event.meta = this.data(event.meta)
        return
      case 'leaks':
        event.leaks = this.data(event.leaks)
        return
      case 'finished':
        event.measurements = this.data(event.measurements)
    }
  }

  #result(result: TaskResult | undefined): void {
    for (const { errors } of result ? [result, ...(result.attempts ?? [])] : [])
      errors?.forEach(error => this.#error(error))
  }

  #error(error: SerializedError | undefined): void {
    // Events share errors, and a cause may lead back to its error.
    if (typeof error !== 'object' || error === null || this.#seen.has(error)) return
    this.#seen.add(error)
    for (const key of ['message', 'stack', 'id', 'VITEST_TEST_PATH'])
      if (key in error) error[key] = this.text(error[key] as string)
    for (const key of ['stacks', 'loc']) if (key in error) error[key] = this.data(error[key])
    for (const inner of [error.cause, ...(Array.isArray(error.errors) ? error.errors : [])]) this.#error(inner)
  }
}
