/** The events of one reader. They wait for it from the moment that it is made, so a slow reader holds up no run. */
export class EventStream<Event> implements AsyncIterableIterator<Event> {
  #events: Event[] = []
  #read = 0
  #ended = false
  readonly #waiting: ((result: IteratorResult<Event, undefined>) => void)[] = []

  constructor(private readonly leave: () => void) {}

  push(event: Event): void {
    if (this.#waiting.length) this.#waiting.shift()!({ value: event, done: false })
    else this.#events.push(event)
  }

  /** The reader still gets what has been pushed. */
  end(): void {
    this.#ended = true
    this.leave()
    for (const wake of this.#waiting.splice(0)) wake({ value: undefined, done: true })
  }

  async next(): Promise<IteratorResult<Event, undefined>> {
    if (this.#read < this.#events.length) return { value: this.#events[this.#read++], done: false }
    this.#discard()
    return this.#ended ? { value: undefined, done: true } : new Promise(wake => this.#waiting.push(wake))
  }

  async return(): Promise<IteratorResult<Event, undefined>> {
    this.#discard()
    this.end()
    return { value: undefined, done: true }
  }

  [Symbol.asyncIterator](): this {
    return this
  }

  #discard(): void {
    this.#events = []
    this.#read = 0
  }
}
