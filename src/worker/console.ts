import { Console } from 'node:console'
import colors from 'tinyrainbow'
import type { UserConsoleLog } from '../model/events.js'
import { captureStack } from '../text/stack.js'
import { wallClock } from './clock.js'

const { queueMicrotask } = globalThis

/** A file's output waits in the worker while a test keeps it busy, and stays with its tasks in the host. */
const MOST_CHARACTERS = 128 * 1024 * 1024
const CUT_OFF = '\n[The rest is dropped: this file wrote more than 128 MB.]\n'

/** Ours and those of Node's console, above the user's call. */
const OWN_FRAMES = 7

export interface ConsoleOptions {
  currentTaskId: () => string
  withOrigin: boolean
  onLog: (log: UserConsoleLog) => void
}

/**
 * A console whose output goes to the reporters. What one task writes to a stream without a pause arrives as one log.
 */
export class CapturedConsole {
  readonly console: Console
  #open: UserConsoleLog[] = []
  #room = MOST_CHARACTERS

  constructor(private readonly options: ConsoleOptions) {
    const stream = (type: UserConsoleLog['type']): NodeJS.WritableStream =>
      ({ write: (text: string) => this.#write(type, text) }) as NodeJS.WritableStream
    this.console = new Console({
      stdout: stream('stdout'),
      stderr: stream('stderr'),
      ignoreErrors: false,
      colorMode: colors.isColorSupported,
      groupIndentation: 2,
    })
    Object.assign(this.console, { Console })
  }

  flush(): void {
    if (this.#open.length === 0) return
    const logs = this.#open
    this.#open = []
    for (const log of logs) this.options.onLog(log)
  }

  #write(type: UserConsoleLog['type'], text: string): boolean {
    if (this.#room < 0) return true
    const taskId = this.options.currentTaskId()
    const { withOrigin } = this.options
    let target = withOrigin ? undefined : this.#open.find(log => log.type === type && log.taskId === taskId)
    if (this.#open.length === 0) queueMicrotask(() => this.flush())
    if (!target) {
      target = {
        type,
        taskId,
        content: '',
        size: 0,
        time: wallClock(),
        origin: withOrigin ? captureOrigin() : undefined,
      }
      this.#open.push(target)
    }
    target.size++
    target.content += text.length > this.#room ? text.slice(0, this.#room) + CUT_OFF : text
    this.#room -= text.length
    return true
  }
}

function captureOrigin(): string {
  const frames = captureStack(Error.stackTraceLimit + OWN_FRAMES)
    .split('\n')
    .slice(1)
  return frames.slice(frames.findLastIndex(frame => frame.includes('node:internal/console')) + 1).join('\n')
}

/** For `disableConsoleIntercept`. It is new for each file, since a console remembers counts and groups. */
export function createDirectConsole(): Console {
  return Object.assign(new Console({ stdout: process.stdout, stderr: process.stderr }), { Console })
}
