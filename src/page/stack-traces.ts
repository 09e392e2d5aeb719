import type { Definition } from '../evaluator/definition.js'
import { moduleIdOf, OWN_PATH } from '../model/page-protocol.js'

const PLACE = /(https?:\/\/[^\s()]+):(\d+):(\d+)(?=\)?$)/

/** Leads from the URLs in a browser's stack traces to the files and positions that the user wrote. */
export class StackMapper {
  constructor(private readonly definitions: ReadonlyMap<string, Definition>) {}

  /** One frame, in V8's form, since Firefox's and Safari's cannot hold a path. */
  line(text: string): string {
    const frame = text.replace(
      /^([^\s@]*)@(https?:\/\/\S+)$/,
      (_, method: string, place: string) => `    at ${method || '<anonymous>'} (${place})`,
    )
    return frame.replace(PLACE, (place, url: string, line: string, column: string) => {
      // A module's script has one line before its code.
      const position = { line: Number(line) - 1, column: Number(column) - 1 }
      const id = moduleIdOf(url)
      const original = this.definitions.get(url)?.positions.original(position) ?? (id && { ...position, file: id })
      return original ? `${original.file}:${original.line}:${original.column + 1}` : place
    })
  }

  /** A whole trace, without Tutti's own frames. */
  stack(text: string): string {
    return text
      .split('\n')
      .filter(line => !PLACE.exec(line)?.[1].includes(OWN_PATH))
      .map(line => this.line(line))
      .join('\n')
  }

  /** Rewrites every stack trace in plain data. */
  within(data: unknown, seen: Set<object> = new Set()): void {
    if (typeof data !== 'object' || data === null || seen.has(data)) return
    seen.add(data)
    for (const [key, value] of Object.entries(data)) {
      if (typeof value === 'string' && (key === 'stack' || key === 'origin')) Reflect.set(data, key, this.stack(value))
      else this.within(value, seen)
    }
    // Reports take the stack for the whole error, but only V8's begins with the message.
    const { name = 'Error', message, stack } = data as Partial<Error>
    if (typeof message === 'string' && typeof stack === 'string' && /^(?:\s+at |\s*$)/.test(stack))
      Reflect.set(data, 'stack', `${name}: ${message}\n${stack}`)
  }
}
