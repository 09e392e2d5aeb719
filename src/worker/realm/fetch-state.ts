import { isUndiciLoaded } from '../node-internals/bundled-undici.js'
import { anticipate } from './intercept.js'
import { readWithoutTrace } from './lazy-globals.js'

const { defineProperty, getOwnPropertyDescriptor } = Object

interface Dispatcher {
  constructor: new (inner?: Dispatcher) => Dispatcher
  closed?: boolean
  destroyed?: boolean
  destroy?: () => Promise<void> | undefined
  close?: () => Promise<void> | undefined
}

type Dispatchers = (Dispatcher | undefined)[]

// Node's copy of undici and those from npm meet in these globals, which cannot be deleted once defined.
const DISPATCHERS = [1, 2].map(version => Symbol.for(`undici.globalDispatcher.${version}`))
const ORIGIN = Symbol.for('undici.globalOrigin.1')
const FETCH_GLOBALS = new Set(
  'Response Request Headers FormData WebSocket EventSource MessageEvent CloseEvent'.split(' '),
)
const slots = globalThis as unknown as Record<symbol, Dispatcher | undefined>

function readSlots(): Dispatchers {
  return DISPATCHERS.map(key => slots[key])
}

function writeSlots(dispatchers: Dispatchers): void {
  DISPATCHERS.forEach((key, index) => (slots[key] = dispatchers[index]))
}

/** New ones of the same classes. Later versions keep a wrapper of the new dispatcher in the old place. */
function anew(dispatchers: Dispatchers): Dispatchers {
  const latest = dispatchers.findLast(Boolean)!
  const agent = new latest.constructor()
  return dispatchers.map(one => one && (one.constructor === latest.constructor ? agent : new one.constructor(agent)))
}

/** A `MockAgent` can only be closed. Whatever a dispatcher keeps open is found with the file's other handles. */
async function end(dispatcher: Dispatcher): Promise<void> {
  try {
    await dispatcher.destroy?.()
  } catch {
    await dispatcher.close?.()
  }
}

/** Gives each file that uses `fetch` a dispatcher, and so connections, of its own. */
export class FetchState {
  readonly #response: PropertyDescriptor | undefined
  /**
   * What was set before the worker started, as by `--import` or for a proxy. It cannot be made again, so all files
   * share it.
   */
  readonly #inherited: Dispatchers | undefined
  /** What Node's copy set when it loaded. */
  #own: Dispatchers | undefined
  /** What the file got. */
  #given: Dispatchers = []

  /**
   * `onFetch` is told of each call, whose result leads to the classes of fetch, and `onClass` of the class of each
   * dispatcher that a file gets. Call `renew` once the globals are recorded.
   */
  constructor(
    onFetch: () => void,
    private readonly onClass: (kind: object) => void,
  ) {
    const wasSet = readSlots().some(Boolean)
    // Where Node has no accessor for the global, asking for its descriptor loads Node's copy.
    this.#response = getOwnPropertyDescriptor(globalThis, 'Response')
    const found = readSlots()
    for (const key of [...DISPATCHERS, ORIGIN])
      defineProperty(globalThis, key, { value: slots[key], writable: true, enumerable: false, configurable: false })
    if (wasSet) this.#inherited = found
    else if (found.some(Boolean)) this.#own = found
    writeSlots(this.#inherited ?? [])
    if (typeof fetch !== 'function') return
    anticipate(globalThis, 'fetch', () => {
      this.beforeLoad('Response')
      onFetch()
    })
  }

  /** Loads Node's copy with the globals empty, to learn which class its dispatcher has. */
  beforeLoad(name: string): void {
    if (this.#own || this.#inherited || !FETCH_GLOBALS.has(name) || !this.#response?.get) return
    const foreign = readSlots()
    writeSlots([])
    readWithoutTrace('Response', this.#response)
    const own = readSlots()
    if (own.some(Boolean)) this.#own = own
    this.#give(
      foreign.map((dispatcher, index) => dispatcher ?? own[index]),
      own,
    )
  }

  /** Destroys the file's dispatchers. Returns the reason if the next file could not get one that works. */
  closeConnections(): string | undefined {
    const added = readSlots().filter(dispatcher => dispatcher && !this.#inherited?.includes(dispatcher))
    for (const dispatcher of added) end(dispatcher!).catch(() => {})
    if (this.#inherited?.some(one => one?.closed || one?.destroyed))
      return 'it closed the dispatcher of fetch that the worker started with'
    const loadedUnseen = !this.#inherited && !this.#own && added.length > 0 && isUndiciLoaded()
    return loadedUnseen ? 'it made Node load fetch in a way that hides its dispatcher' : undefined
  }

  /** Call it after the globals are restored, which empties the slots. */
  renew(): void {
    this.#given = []
    if (this.#own) this.#give(anew(this.#own))
  }

  /**
   * Loads a library that outlives the file. If it has a copy of undici, that sets its dispatcher only now, so the
   * returned function does it again for each later file that uses the library.
   */
  async loadLasting(load: () => Promise<void>): Promise<() => void> {
    if (!this.#inherited) this.beforeLoad('Response')
    const before = readSlots()
    await load()
    const after = readSlots()
    if (after.every((one, index) => one === before[index])) return () => {}
    this.#give(after)
    return () => {
      const isUntouched = readSlots().every((one, index) => one === (this.#given[index] ?? this.#inherited?.[index]))
      if (isUntouched) this.#give(anew(after))
    }
  }

  /** Those that are `ours` have a class that outlives the file. */
  #give(dispatchers: Dispatchers, ours = dispatchers): void {
    writeSlots(dispatchers)
    this.#given = ours
    for (const one of ours) if (one) this.onClass(one.constructor)
  }
}
