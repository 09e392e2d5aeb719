import { Blob as NodeBlob, File as NodeFile } from 'node:buffer'
import { URL as NodeURL } from 'node:url'
import type { DOMWindow } from 'jsdom'
import { packageLoader } from './load-package.js'

type Bytes = Uint8Array<ArrayBuffer>

/** The module of jsdom's that leads from an object to its implementation. */
interface Unwrapper {
  implForWrapper?: (wrapper: object) => { _bytes?: Bytes; _buffer?: Bytes } | null | undefined
}

/** jsdom has no public way to read a blob at once. */
function bytesOf(blob: Blob): Bytes {
  for (const exports of packageLoader().commonJsExports() as (Unwrapper | undefined)[]) {
    const inner = Object.hasOwn(exports ?? {}, 'implForWrapper') ? exports!.implForWrapper!(blob) : undefined
    const bytes = inner?._bytes ?? inner?._buffer
    if (bytes) return bytes
  }
  throw new TypeError(`Node cannot read the blobs of this version of jsdom. Pass "await blob.arrayBuffer()" instead.`)
}

/** Node's classes and `fetch`, made to accept jsdom's blobs and forms. Call it while the globals are still Node's. */
export function bridgeBodies(window: DOMWindow): PropertyDescriptorMap {
  const { FormData: NodeFormData, Request: NodeRequest, Response: NodeResponse, fetch: nodeFetch } = globalThis

  function toNodeBody(body: unknown): unknown {
    if (body instanceof window.Blob) return new NodeBlob([bytesOf(body)], { type: body.type })
    if (!(body instanceof window.FormData)) return body
    const form = new NodeFormData()
    for (const [name, value] of body) {
      // Given a blob or a file name, Node makes a file with the global class, which is jsdom's by then.
      const entry = typeof value === 'string' ? value : new NodeFile([bytesOf(value)], value.name, { type: value.type })
      form.append(name, entry as string)
    }
    return form
  }

  function withNodeBody(init: RequestInit | undefined): RequestInit | undefined {
    const body = toNodeBody(init?.body) as BodyInit
    return body === init?.body ? init : { ...init, body }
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
      super(input, withNodeBody(init))
    }

    static override [Symbol.hasInstance](value: unknown): boolean {
      return Function.prototype[Symbol.hasInstance].call(this === Request ? NodeRequest : this, value)
    }
  }

  // No subclass, so that a spy on its prototype also reaches what `fetch` gives.
  const Response = new Proxy(NodeResponse, {
    construct: (kind, [body, ...rest], heir) => Reflect.construct(kind, [toNodeBody(body), ...rest], heir),
  })

  function fetch(input: RequestInfo, init: RequestInit | undefined = undefined): Promise<Response> {
    return nodeFetch(input, withNodeBody(init))
  }

  const bridges = Object.entries({ URL, Request, Response, fetch })
  return Object.fromEntries(bridges.map(([name, value]) => [name, { value, writable: true, configurable: true }]))
}
