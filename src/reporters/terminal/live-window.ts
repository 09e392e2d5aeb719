import type { Writable } from 'node:stream'
import type { Logger } from '../../api/logger.js'
import { truncate } from '../../api/printing/layout.js'

const REDRAW_INTERVAL = 100

/** Lines at the bottom of the terminal that are redrawn in place, while other output scrolls above them. */
export class LiveWindow {
  readonly #write: (text: string) => unknown
  readonly #disposers: (() => unknown)[] = []
  #drawn: string[] = []
  #isMidLine = false
  #redraw: NodeJS.Immediate | undefined

  constructor(
    private readonly logger: Logger,
    private readonly render: () => string[],
  ) {
    this.#write = logger.outputStream.write.bind(logger.outputStream)
    for (const stream of new Set([logger.outputStream, logger.errorStream])) this.#makeWayFor(stream)
    const timer = setInterval(() => this.#draw(), REDRAW_INTERVAL).unref()
    this.#disposers.push(
      () => clearInterval(timer),
      () => clearImmediate(this.#redraw),
      logger.onTerminalCleanup(() => this.close()),
    )
  }

  close(): void {
    for (const dispose of this.#disposers.splice(0).reverse()) dispose()
    this.#erase()
  }

  /** Plugins and global setup write to the streams directly, so the logger is not the only one to watch. */
  #makeWayFor(stream: Writable): void {
    const original = stream.write
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.#erase()
      if (chunk.length > 0) this.#isMidLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 0x0a
      this.#redraw ??= setImmediate(() => this.#draw())
      return Reflect.apply(original, stream, [chunk, ...rest])
    }
    this.#disposers.push(() => (stream.write = original))
  }

  #erasure(): string {
    return this.#drawn.length > 0 ? `\x1B[${this.#drawn.length}A\r\x1B[J` : ''
  }

  #erase(): void {
    if (this.#drawn.length > 0) this.#write(this.#erasure())
    this.#drawn = []
  }

  #draw(): void {
    this.#redraw = undefined
    if (this.#isMidLine) return
    // A line that wraps, or scrolls out of the window, could not be erased.
    const rows = (this.logger.outputStream as NodeJS.WriteStream).rows || 24
    const lines = this.render()
      .slice(-Math.max(1, rows - 1))
      .map(line => truncate(line.replace(/[\n\r\t]/g, ' '), this.logger.getColumns() - 1))
    if (lines.join('\n') === this.#drawn.join('\n')) return
    this.#write(`${this.#erasure()}${lines.join('\n')}\n`)
    this.#drawn = lines
  }
}
