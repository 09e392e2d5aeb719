import type { ChildProcess } from 'node:child_process'
import { RealPromise } from '../../evaluator/module-source.js'
import { clearTimeout, setImmediate, setTimeout } from '../clock.js'
import { activeHandles as listHandles } from '../node-internals/active-handles.js'
import { hideListeners, listenersOf } from './listeners.js'
import type { Timers } from './timers.js'

/** A socket, server, watcher, port, child process or thread. */
interface Handle {
  ref?: () => unknown
  unref?: () => unknown
  on?: (event: string, listener: () => void) => unknown
  destroy?: () => unknown
  close?: () => unknown
  closeAllConnections?: () => unknown
  destroyed?: boolean
  listening?: boolean
  threadId?: number
  spawnfile?: string
}

const { process } = globalThis
const activeHandles: () => Handle[] = listHandles
const [once, off] = [process.once.bind(process), process.off.bind(process)]

/** What keeps a file's work going after the file: open handles, and requests under way. */
export class Handles {
  /** The worker's own: its channel to the host, and its output. */
  readonly #own: Set<Handle>
  readonly #unreferenced = new Set<Handle>()
  readonly #connections: Handle[] = []

  constructor(private readonly timers: Timers) {
    void [process.stdout, process.stderr]
    this.#own = new Set(activeHandles())
  }

  keep(handle: Handle): void {
    this.#own.add(handle)
  }

  noteUnreferenced(handle: Handle): void {
    if (!this.#own.has(handle)) this.#unreferenced.add(handle)
  }

  noteConnection(connection: Handle): void {
    this.#connections.push(connection)
  }

  /** An idle handle lets the event loop run empty, so it has to be asked for. */
  get anyOpen(): boolean {
    return this.#referenced().length > 0
  }

  /** Closes what the file left open. Returns what cannot be closed. */
  close(): string | undefined {
    const referenced = this.#referenced()
    const open = new Set([...this.#unreferenced, ...referenced])
    this.#unreferenced.clear()
    for (const handle of open) {
      if (handle.spawnfile !== undefined && referenced.includes(handle)) return 'it left a child process running'
      if ((handle.threadId ?? -1) >= 0) return 'it left a worker thread running'
    }
    for (const handle of open) (handle.spawnfile === undefined ? closeHandle : abandon)(handle)
    // Last, because a socket emits no `close` unless it closes its connection itself.
    for (const connection of this.#connections.splice(0)) closeHandle(connection)
    return undefined
  }

  /**
   * Whether the event loop runs empty within the time. Only that shows work on the thread pool, such as a hash being
   * computed.
   */
  drains(milliseconds: number): Promise<boolean> {
    return this.#drains(milliseconds, handle => this.#own.has(handle))
  }

  /** The same, but what only listens, as a server, a watcher or a port does, is no work under way. */
  drainsExceptListeners(milliseconds: number): Promise<boolean> {
    return this.#drains(milliseconds, handle => this.#own.has(handle) || !(handle.destroy ?? handle.spawnfile))
  }

  #drains(milliseconds: number, isIgnored: (handle: Handle) => boolean): Promise<boolean> {
    const ignored = activeHandles().filter(isIgnored)
    // In a worker of Vitest's, the event loop is never empty.
    const showListeners = hideListeners(process, 'beforeExit', listenersOf(process, 'beforeExit'))
    return new RealPromise(resolve => {
      const end = (drained: boolean): void => {
        for (const handle of ignored) handle.ref?.()
        off('beforeExit', onEmpty)
        showListeners()
        clearTimeout(deadline)
        resolve(drained)
      }
      const onEmpty = (): void => end(true)
      const deadline = this.timers.keepOutOfSight(setTimeout(end, milliseconds, false))
      once('beforeExit', onEmpty)
      for (const handle of ignored) handle.unref?.()
      // After an earlier round, this runs inside `beforeExit`. Node repeats that event only if it has had something to
      // do since.
      setImmediate(() => {})
    })
  }

  #referenced(): Handle[] {
    return activeHandles().filter(handle => !this.#own.has(handle))
  }
}

/** Leaves a child process as the end of its parent would: its pipes close, and nobody hears of it again. */
function abandon(handle: Handle): void {
  const child = handle as ChildProcess
  child.removeAllListeners().on('error', () => {})
  for (const pipe of child.stdio) if (pipe) closeHandle(pipe as Handle)
  if (child.connected) child.disconnect()
}

function closeHandle(handle: Handle): void {
  if (handle.destroyed || handle.listening === false) return
  handle.on?.('error', () => {})
  try {
    handle.closeAllConnections?.()
    void (handle.destroy ?? handle.close)?.call(handle)
  } catch {
    // It was closed already. If it was not, the event loop will not drain.
  }
}
