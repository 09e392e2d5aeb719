import { Socket } from 'node:net'
import { MessageChannel } from 'node:worker_threads'
import { probe } from './probes.js'

const { _getActiveHandles: list } = process as unknown as { _getActiveHandles: () => object[] }

const canList = probe('process._getActiveHandles()', () => {
  const { port1 } = new MessageChannel()
  port1.ref()
  try {
    return list().includes(port1)
  } finally {
    port1.unref()
    port1.close()
  }
})

/** The sockets, servers, watchers, ports and child processes that keep the event loop alive. */
export const activeHandles: () => object[] = canList ? list : () => []

interface NativeHandle {
  _parent?: NativeHandle
}

probe('net.Socket#_handle', () => Object.getOwnPropertyNames(Socket.prototype).includes('_handle'))

/** The native handle that holds a socket's connection. With TLS, it is one level down. */
export function connectionOf(socket: object): object | undefined {
  const { _handle: handle } = socket as { _handle?: NativeHandle | null }
  return handle?._parent ?? handle ?? undefined
}
