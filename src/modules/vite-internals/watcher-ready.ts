import { once } from 'node:events'
import { resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { ViteDevServer } from 'vite'
import { probe } from './probe.js'

const LONGEST_SCAN_MS = 5000
const LOOK_MS = 20
const MOST_LOOKS = 50

/** Resolves once Vite's watcher has seen every file, which may have been long ago, or once `signal` is aborted. */
export async function watcherReady(vite: ViteDevServer, signal: AbortSignal): Promise<void> {
  await readyEvent(vite, signal)
  await endOfScan(vite, signal)
}

/** Given files that do not exist, such as `.env`, the watcher may say that it is ready before it has read a folder. */
async function endOfScan({ watcher, config }: ViteDevServer, signal: AbortSignal): Promise<void> {
  let before = -1
  for (let looks = 0; looks < MOST_LOOKS && !signal.aborted; looks++) {
    const watched = watcher.getWatched()
    const count = Object.values(watched).reduce((sum, names) => sum + names.length, 0)
    if (count === before && watched[resolve(config.root)]?.length) return
    before = count
    await setTimeout(LOOK_MS)
  }
}

async function readyEvent({ watcher, config }: ViteDevServer, signal: AbortSignal): Promise<void> {
  const isReady = (watcher as { _readyEmitted?: unknown })._readyEmitted
  if (isReady === true) return
  const waits: Promise<unknown>[] = [once(watcher, 'ready', { signal })]
  if (!probe(isReady === false, config.logger, "the watcher's state", 'it may wait five seconds before it watches'))
    waits.push(setTimeout(LONGEST_SCAN_MS, undefined, { signal }))
  await Promise.race(waits).catch(() => {})
}
