import type { DOMWindow } from 'jsdom'
import { BINARY_CLASSES } from './window-keys.js'

const EVENTS_WITH_VIEW = 'UI Mouse Pointer Wheel Drag Keyboard Focus Input Composition Touch'.split(' ')

type Listen = (this: unknown, type: string, listener: unknown, options?: boolean | AddEventListenerOptions) => void

/** Lets listeners be removed by Node's `AbortSignal`, which stays the global one because `fetch` needs it. */
export function acceptNodeSignals(window: DOMWindow): void {
  const prototype = window.EventTarget.prototype as { addEventListener: Listen }
  const { addEventListener } = prototype
  const twins = new WeakMap<AbortSignal, AbortSignal>()

  function twinOf(signal: AbortSignal): AbortSignal {
    if (!twins.has(signal)) {
      const controller = new window.AbortController()
      if (signal.aborted) controller.abort(signal.reason)
      else signal.addEventListener('abort', () => controller.abort(signal.reason))
      twins.set(signal, controller.signal)
    }
    return twins.get(signal)!
  }

  prototype.addEventListener = function (...args) {
    const options = args[2]
    if (typeof options === 'object' && options?.signal instanceof AbortSignal)
      args[2] = Object.create(options, { signal: { value: twinOf(options.signal) } })
    return addEventListener.apply(this, args)
  }
}

/**
 * An error that a listener throws fails the run, unless the test listens for errors itself. The returned function ends
 * this.
 */
export function reportUncaughtErrors(window: DOMWindow): () => void {
  const { addEventListener, removeEventListener } = window.EventTarget.prototype as unknown as Record<string, Listen>
  const errorListeners = new Set<unknown>()
  const report = (event: ErrorEvent): void => {
    if (errorListeners.size > 0 || event.error == null) return
    event.preventDefault()
    process.emit('uncaughtException', event.error)
  }
  addEventListener.call(window, 'error', report)
  window.addEventListener = (...args: Parameters<Listen>) => {
    if (args[0] === 'error') errorListeners.add(args[1])
    addEventListener.apply(window, args)
  }
  window.removeEventListener = (...args: Parameters<Listen>) => {
    if (args[0] === 'error') errorListeners.delete(args[1])
    removeEventListener.apply(window, args)
  }
  window.dispatchEvent = window.dispatchEvent.bind(window)
  return () => removeEventListener.call(window, 'error', report)
}

/** Makes the bytes that jsdom gives instances of the same classes as those from `Buffer` and `TextEncoder`. */
export function shareBinaryClasses(window: DOMWindow): void {
  for (const name of BINARY_CLASSES)
    Object.defineProperty(window, name, { value: Reflect.get(globalThis, name), writable: true, configurable: true })
}

/** The global object stands for the window, but jsdom takes only the real one as the `view` of an event. */
export function acceptGlobalAsView(window: DOMWindow, global: object): void {
  const toReal = (value: unknown): unknown => (value === global ? window : value)
  const constructing: ProxyHandler<Function> = {
    construct(kind, args, heir) {
      if (args[1]?.view === global) args[1] = Object.create(args[1], { view: { value: window } })
      return Reflect.construct(kind, args, heir)
    },
  }
  const initialising: ProxyHandler<Function> = { apply: (init, event, args) => init.apply(event, args.map(toReal)) }
  const { prototype } = window.UIEvent
  for (const name of EVENTS_WITH_VIEW.map(prefix => `${prefix}Event`)) {
    const kind = window[name] as Function | undefined
    if (!kind) continue
    const init = kind.prototype[`init${name}`] as Function | undefined
    if (init) kind.prototype[`init${name}`] = new Proxy(init, initialising)
    window[name] = kind.prototype.constructor = new Proxy(kind, constructing)
  }
  const { get: readView } = Object.getOwnPropertyDescriptor(prototype, 'view')!
  Object.defineProperty(prototype, 'view', {
    get(this: UIEvent) {
      const view: unknown = readView!.call(this)
      return view === window ? global : view
    },
  })
}
