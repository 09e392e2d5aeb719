import { EventEmitter } from 'node:events'

export type Listener = (...args: unknown[]) => void
type Name = string | symbol

// A test's changes to the built-ins may still be in place.
const { apply } = Reflect
const { eventNames, rawListeners, on, removeListener, getMaxListeners, setMaxListeners } = EventEmitter.prototype

export function listenersOf(emitter: EventEmitter, name: Name): Listener[] {
  return apply(rawListeners, emitter, [name]) as Listener[]
}

/** Takes listeners off an emitter. The returned function puts them back. */
export function hideListeners(emitter: EventEmitter, name: Name, listeners: Listener[]): () => void {
  for (const listener of listeners) apply(removeListener, emitter, [name, listener])
  return () => listeners.forEach(listener => apply(on, emitter, [name, listener]))
}

/** Returns a function that gives an emitter back the listeners that it has now. */
export function recordListeners(emitter: EventEmitter): () => void {
  const names = (): Name[] => apply(eventNames, emitter, [])
  const recorded = new Map(names().map(name => [name, listenersOf(emitter, name)]))
  const limit = apply(getMaxListeners, emitter, [])
  return () => {
    for (const name of new Set([...names(), ...recorded.keys()])) {
      const [before, now] = [recorded.get(name) ?? [], listenersOf(emitter, name)]
      if (now.length === before.length && now.every((listener, index) => listener === before[index])) continue
      // One may have been added a second time, or moved.
      const inPlace = before.findIndex((listener, index) => listener !== now[index])
      const kept = inPlace < 0 ? before.length : inPlace
      for (const listener of now.slice(kept)) apply(removeListener, emitter, [name, listener])
      for (const listener of before.slice(kept)) apply(on, emitter, [name, listener])
    }
    if (apply(getMaxListeners, emitter, []) !== limit) apply(setMaxListeners, emitter, [limit])
  }
}
