import { userCall } from './awaited.js'
import { currentPage, host } from './current-page.js'

type Listener = (payload: unknown) => void

const listeners = new Map<string, Map<Listener, 'on' | 'once'>>()
/** Commands wait for it, so that a listener gets the events that a later command causes. */
let subscribed: Promise<unknown> | undefined

export function deliverDevToolsEvent(event: string, payload: unknown): void {
  for (const [listener, kind] of new Map(listeners.get(event))) {
    if (kind === 'once') listeners.get(event)!.delete(listener)
    listener(payload)
  }
}

function listen(kind: 'on' | 'once', event: string, listener: Listener): typeof devTools {
  if (!listeners.has(event)) subscribed = host.cdpListen(event)
  listeners.set(event, (listeners.get(event) ?? new Map()).set(listener, kind))
  return devTools
}

/** What `cdp()` gives. */
export const devTools = {
  send: (method: string, params?: object): Promise<unknown> =>
    userCall(method, async () => {
      await subscribed?.catch(() => {})
      currentPage().link.admitPointer()
      return host.cdpSend(method, params)
    }),
  on: (event: string, listener: Listener): object => listen('on', event, listener),
  once: (event: string, listener: Listener): object => listen('once', event, listener),
  off(event: string, listener: Listener): object {
    listeners.get(event)?.delete(listener)
    return devTools
  },
}
