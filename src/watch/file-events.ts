import { statSync } from 'node:fs'
import type { ViteDevServer } from 'vite'
import { isMadeUpEvent } from '../modules/vite-internals/vite-caches.js'
import { watcherReady } from '../modules/vite-internals/watcher-ready.js'
import type { VitestWatcher } from './watcher.js'

// Vite's watcher drops a file's further changes for 50 ms after it has reported one.
const BLIND_MS = 70

function stampOf(file: string): string | undefined {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(file)
    return `${mtimeMs} ${ctimeMs} ${size}`
  } catch {
    return undefined
  }
}

/** Feeds the events of Vite's watcher to ours, each state of a file once. */
export class FileEvents {
  /** Resolves once no edit can go unseen. */
  readonly ready: Promise<unknown>
  readonly #stamps = new Map<string, string | undefined>()
  readonly #rechecks = new Set<NodeJS.Timeout>()
  readonly #stop = new AbortController()

  constructor(
    private readonly vite: ViteDevServer,
    private readonly target: VitestWatcher,
  ) {
    const { watcher } = vite
    this.ready = watcherReady(vite, this.#stop.signal)
    watcher.on('add', file => this.#report(file, target.onFileCreate))
    watcher.on('change', file => isMadeUpEvent(watcher) || this.#report(file, target.onFileChange))
    watcher.on('unlink', file => this.#report(file, target.onFileDelete))
  }

  /** Also watches files and folders outside the root. */
  include(paths: Iterable<string>): void {
    const isInRoot = (path: string): boolean => `${path}/`.startsWith(`${this.vite.config.root}/`)
    const isUnwatched = (path: string): boolean => !isInRoot(path) && !this.#stamps.has(path)
    const outside = [...paths].filter(path => isUnwatched(path) && !path.includes('/node_modules/'))
    for (const path of outside) this.#stamps.set(path, stampOf(path))
    if (outside.length > 0 && !this.#stop.signal.aborted) this.vite.watcher.add(outside)
  }

  close(): void {
    this.#stop.abort()
    for (const timer of this.#rechecks) clearTimeout(timer)
  }

  #report(file: string, tell: (file: string) => void, isRecheck = false): void {
    const stamp = stampOf(file)
    const isReported = this.#stamps.has(file) && this.#stamps.get(file) === stamp
    if (this.#stop.signal.aborted || isReported) return
    // A save often empties the file first. Reporting that would run the same tests twice.
    const mayBeHalfSaved = !isRecheck && !!stamp?.endsWith(' 0')
    if (!mayBeHalfSaved) {
      this.#stamps.set(file, stamp)
      tell(file)
    }
    const timer = setTimeout(() => {
      this.#rechecks.delete(timer)
      if (stampOf(file)) this.#report(file, mayBeHalfSaved ? tell : this.target.onFileChange, true)
    }, BLIND_MS)
    this.#rechecks.add(timer)
  }
}
