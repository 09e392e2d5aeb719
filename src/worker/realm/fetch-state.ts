import { replaceMember } from './intercept.js'
import { readWithoutTrace } from './lazy-globals.js'

const { defineProperty, getOwnPropertyDescriptor } = Object

interface Dispatcher {
  constructor: new () => Dispatcher
  closed?: boolean
  destroyed?: boolean
  destroy?: () => Promise<void> | undefined
}

type Dispatchers = (Dispatcher | undefined)[]

// Node's copy of undici and those from npm meet in these globals, which cannot be deleted once defined.
const DISPATCHERS = [1, 2].map(version => Symbol.for(`undici.globalDispatcher.${version}`))
const ORIGIN = Symbol.for('undici.globalOrigin.1')
const FETCH_GLOBALS = new Set([
  'Response',
  'Request',
  'Headers',
  'FormData',
  'WebSocket',
  'EventSource',
  'MessageEvent',
  'CloseEvent',
])
const slots = globalThis as unknown as Record<symbol, Dispatcher | undefined>
const { moduleLoadList } = process as unknown as { moduleLoadList: string[] }

function readSlots(): Dispatchers {
  return DISPATCHERS.map(key => slots[key])
}

function writeSlots(dispatchers: Dispatchers): void {
  DISPATCHERS.forEach((key, index) => (slots[key] = dispatchers[index]))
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

  /**
   * `onFetch` is told of each call, whose result leads to the classes of fetch. Call `renew` once the globals are
   * recorded.
   */
  constructor(onFetch: () => void) {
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
    replaceMember(
      globalThis,
      'fetch',
      new Proxy(fetch, {
        apply: (target, self, args) => {
          this.beforeLoad('Response')
          onFetch()
          return Reflect.apply(target, self, args)
        },
      }),
    )
  }

  /** Loads Node's copy with the globals empty, to learn which class its dispatcher has. */
  beforeLoad(name: string): void {
    if (this.#own || this.#inherited || !FETCH_GLOBALS.has(name) || !this.#response?.get) return
    const foreign = readSlots()
    writeSlots([])
    readWithoutTrace('Response', this.#response)
    const own = readSlots()
    if (own.some(Boolean)) this.#own = own
    writeSlots(foreign.map((dispatcher, index) => dispatcher ?? own[index]))
  }

  /** Destroys the file's dispatchers. Returns the reason if the next file could not get one that works. */
  closeConnections(): string | undefined {
    const added = readSlots().filter(dispatcher => dispatcher && !this.#inherited?.includes(dispatcher))
    for (const dispatcher of added) dispatcher?.destroy?.()?.catch(() => {})
    if (this.#inherited)
      return this.#inherited.some(one => one?.closed || one?.destroyed)
        ? 'it closed the dispatcher of fetch that the worker started with'
        : undefined
    const loadedUnseen =
      !this.#own && added.length > 0 && moduleLoadList.includes('NativeModule internal/deps/undici/undici')
    return loadedUnseen ? 'it made Node load fetch in a way that hides its dispatcher' : undefined
  }

  /** Call it after the globals are restored, which empties the slots. */
  renew(): void {
    if (!this.#own) return
    // Later versions keep a wrapper of the new dispatcher in the old place.
    const agent = new (this.#own.findLast(Boolean)!.constructor)()
    writeSlots(this.#own.map(one => one && agent))
  }
}
