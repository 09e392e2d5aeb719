import type { ImportDuration } from '../model/events.js'

/** The loading of one module. */
export interface Span extends ImportDuration {
  readonly file: string
  /** When its code first ran. */
  start: number | undefined
  readonly parent: Span | undefined
  /** How many of its imports are loading. */
  pendingImports: number
}

/**
 * Gives each moment of loading to the module whose code is running or, while none is, shares it among those
 * that wait for something other than an import. So self times add up to the whole, whatever overlaps.
 */
export class ImportTimer {
  readonly #spans: Span[] = []
  readonly #open = new Set<Span>()
  #running: Span | undefined
  #last = 0

  constructor(private readonly now: () => number) {}

  /** The span whose code is running. */
  get running(): Span | undefined {
    return this.#running
  }

  open(file: string, external: boolean, parent: Span | undefined = this.#running): Span {
    this.#advance()
    const span: Span = {
      file,
      start: undefined,
      parent,
      pendingImports: 0,
      selfTime: 0,
      totalTime: 0,
      external,
      importer: parent?.file,
    }
    if (parent) parent.pendingImports++
    this.#spans.push(span)
    this.#open.add(span)
    return span
  }

  close(span: Span): void {
    span.totalTime = this.#advance() - span.start!
    if (this.#running === span) this.#running = undefined
    if (span.parent) span.parent.pendingImports--
    this.#open.delete(span)
  }

  /** Makes `span` the one whose code is running, and returns the one that was. */
  switchTo(span: Span | undefined): Span | undefined {
    const now = this.#advance()
    const previous = this.#running
    if (span) span.start ??= now
    this.#running = span
    return previous
  }

  /** Times a module that loads synchronously. */
  measure<T>(file: string, load: () => T): T {
    const span = this.open(file, true)
    const previous = this.switchTo(span)
    try {
      return load()
    } finally {
      this.close(span)
      this.#running = previous
    }
  }

  /** The `limit` slowest modules since the last call. */
  take(limit: number): Span[] {
    const spans = this.#spans.splice(0)
    return spans.length > limit ? spans.sort((a, b) => b.totalTime - a.totalTime).slice(0, limit) : spans
  }

  #advance(): number {
    const now = this.now()
    const elapsed = now - this.#last
    this.#last = now
    if (this.#running) this.#running.selfTime += elapsed
    else if (this.#open.size > 0) {
      const waiting = [...this.#open].filter(span => span.start !== undefined && span.pendingImports === 0)
      for (const span of waiting) span.selfTime += elapsed / waiting.length
    }
    return now
  }
}
