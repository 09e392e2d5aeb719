// What Cloudflare's pools expect of a worker beyond `vitest/worker`: the shapes of Vite's module runner.
import { createRequire } from 'node:module'
import type { Namespace } from '../../model/basic-types.js'
import type { HostCalls } from '../../model/worker-protocol.js'
import type { Transport } from '../host-link.js'

/** The pool's own answer about a module that workerd must load: one of its built-ins, or a file under a rule. */
export interface Externalized {
  externalize: string
}

/** What `onModuleRunner` is given. */
export interface ModuleRunner {
  evaluator: { createRequire: (url: string) => unknown }
  /** Only the request that holds the connection may use it, so the pool has each call made from there. */
  transport: { invoke: (name: keyof HostCalls, args: unknown[]) => Promise<unknown> }
}

export function createModuleRunner(calls: HostCalls): ModuleRunner {
  return {
    evaluator: { createRequire },
    transport: { invoke: async (name, args) => Reflect.apply(calls[name], calls, args) },
  }
}

/** The pool imports the Worker under test through this, so that it and the tests share their modules and mocks. */
export function offerImport(load: (specifier: string) => Promise<Namespace>): void {
  Object.defineProperty(globalThis, '__vitest_mocker__', {
    value: { moduleRunner: { import: load } },
    configurable: true,
  })
}

function viteUrlOf(id: string, root: string): string {
  if (id.startsWith(`${root}/`)) return id.slice(root.length)
  return /^(?:\/|\w:\/)/.test(id) ? `/@fs/${id.replace(/^\//, '')}` : id
}

/**
 * The pool watches the connection for a call of `fetch` with a module's URL, and answers some itself. So each request
 * for a module is also spelled like that, and such an answer is passed on as the host's.
 */
export function showingFetches({ post, on, serialize, deserialize }: Transport, root: () => string): Transport {
  return {
    post,
    on,
    serialize(message) {
      const call = message.__tutti_call__
      const shown =
        call?.m === 'fetch' ? { ...message, m: call.m, i: call.i, a: [viteUrlOf(call.a[1], root())] } : message
      return serialize ? serialize(shown) : shown
    },
    deserialize(data) {
      const message = deserialize ? deserialize(data) : data
      return message?.t === 's' ? { __tutti_call__: message } : message
    },
  }
}
