import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import type { ViteDevServer } from 'vite'
import { probe } from './probe.js'

const LONGEST_SCAN_MS = 5000

/** Resolves once Vite's watcher has seen every file, which may have been long ago, or once `signal` is aborted. */
export async function watcherReady({ watcher, config }: ViteDevServer, signal: AbortSignal): Promise<void> {
  const isReady = (watcher as { _readyEmitted?: unknown })._readyEmitted
  if (isReady === true) return
  const waits: Promise<unknown>[] = [once(watcher, 'ready', { signal })]
  if (!probe(isReady === false, config.logger, "the watcher's state", 'it may wait five seconds before it watches'))
    waits.push(setTimeout(LONGEST_SCAN_MS, undefined, { signal }))
  await Promise.race(waits).catch(() => {})
}
