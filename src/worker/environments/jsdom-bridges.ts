import { Blob as NodeBlob, File as NodeFile } from 'node:buffer'
import { URL as NodeURL } from 'node:url'
import type { DOMWindow } from 'jsdom'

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

/** jsdom has no public way to read a blob at once. */
function bytesOf(blob: Blob): Uint8Array<ArrayBuffer> {
  const inner = Object.getOwnPropertySymbols(blob)
    .map(key => Reflect.get(blob, key))
    .find(Boolean)
  return inner._bytes ?? inner._buffer
}

/** Node's `URL` and `Request`, made to accept jsdom's blobs and forms. Call it while the globals are still Node's. */
export function bridgeClasses(window: DOMWindow): PropertyDescriptorMap {
  const { FormData: NodeFormData, Request: NodeRequest } = globalThis

  function toNodeBody(body: unknown): unknown {
    if (body instanceof window.Blob) return new NodeBlob([bytesOf(body)], { type: body.type })
    if (!(body instanceof window.FormData)) return body
    const form = new NodeFormData()
    for (const [name, value] of body) {
      // Given a blob or a file name, Node makes a file with the global class, which is jsdom's by then.
      form.append(
        name,
        typeof value === 'string'
          ? value
          : (new NodeFile([bytesOf(value)], value.name, { type: value.type }) as unknown as File),
      )
    }
    return form
  }

  class URL extends NodeURL {
    static override createObjectURL(blob: NodeBlob): string {
      return NodeURL.createObjectURL(toNodeBody(blob) as NodeBlob)
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return Function.prototype[Symbol.hasInstance].call(this === URL ? NodeURL : this, value)
    }
  }

  class Request extends NodeRequest {
    constructor(input: RequestInfo, init?: RequestInit) {
      const body = toNodeBody(init?.body) as BodyInit
      super(input, body === init?.body ? init : { ...init, body })
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return Function.prototype[Symbol.hasInstance].call(this === Request ? NodeRequest : this, value)
    }
  }

  return {
    URL: { value: URL, writable: true, configurable: true },
    Request: { value: Request, writable: true, configurable: true },
  }
}
