import { Console } from 'node:console'
import colors from 'tinyrainbow'
import type { UserConsoleLog } from '../model/events.js'
import { wallClock } from './clock.js'

const { queueMicrotask } = globalThis

/** Output of one task in one turn of the event loop, past which the rest is dropped. It waits in memory until the turn ends. */
const MOST_CHARACTERS = 64 * 1024 * 1024

export interface ConsoleOptions {
  currentTaskId: () => string
  withOrigin: boolean
  onLog: (log: UserConsoleLog) => void
}

/** A console whose output goes to the reporters. What one task writes to a stream without a pause arrives as one log. */
export class CapturedConsole {
  readonly console: Console
  #open: UserConsoleLog[] = []

  constructor(private readonly options: ConsoleOptions) {
    const stream = (type: UserConsoleLog['type']): NodeJS.WritableStream => ({ write: (text: string) => this.#write(type, text) }) as NodeJS.WritableStream
    this.console = new Console({ stdout: stream('stdout'), stderr: stream('stderr'), ignoreErrors: false, colorMode: colors.isColorSupported, groupIndentation: 2 })
    Object.assign(this.console, { Console })
  }

  flush(): void {
    if (this.#open.length === 0) return
    const logs = this.#open
    this.#open = []
    for (const log of logs) this.options.onLog(log)
  }

  #write(type: UserConsoleLog['type'], text: string): boolean {
    const taskId = this.options.currentTaskId()
    const log = this.options.withOrigin ? undefined : this.#open.find(one => one.type === type && one.taskId === taskId)
    if (this.#open.length === 0) queueMicrotask(() => this.flush())
    if (!log) this.#open.push({ type, taskId, content: '', size: 0, time: wallClock(), origin: this.options.withOrigin ? captureOrigin() : undefined })
    append(log ?? this.#open[this.#open.length - 1], text)
    return true
  }
}

function append(log: UserConsoleLog, text: string): void {
  if (log.content.length > MOST_CHARACTERS) return
  log.size++
  log.content += text
  if (log.content.length > MOST_CHARACTERS) log.content = `${log.content.slice(0, MOST_CHARACTERS)}\n[The rest was dropped: more than 64 MB of console output without a pause.]\n`
}

function captureOrigin(): string {
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = limit + 6
  const { stack } = new Error('origin')
  Error.stackTraceLimit = limit
  const frames = String(stack).split('\n').slice(1)
  return frames.slice(frames.findLastIndex(frame => frame.includes('node:internal/console')) + 1).join('\n')
}

/** For `disableConsoleIntercept`. It is new for each file, since a console remembers counts and groups. */
export function createDirectConsole(): Console {
  return Object.assign(new Console({ stdout: process.stdout, stderr: process.stderr }), { Console })
}
