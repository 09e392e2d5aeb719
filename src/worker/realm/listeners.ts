import type { EventEmitter } from 'node:events'

type Listener = (...args: unknown[]) => void

/** Returns a function that gives an emitter back the listeners that it has now. */
export function recordListeners(emitter: EventEmitter): () => void {
  const recorded = new Map(emitter.eventNames().map(name => [name, emitter.rawListeners(name) as Listener[]]))
  const limit = emitter.getMaxListeners()
  return () => {
    for (const name of new Set([...emitter.eventNames(), ...recorded.keys()])) {
      const [before, now] = [recorded.get(name) ?? [], emitter.rawListeners(name) as Listener[]]
      for (const listener of now) if (!before.includes(listener)) emitter.removeListener(name, listener)
      for (const listener of before) if (!now.includes(listener)) emitter.on(name, listener)
    }
    if (emitter.getMaxListeners() !== limit) emitter.setMaxListeners(limit)
  }
}
