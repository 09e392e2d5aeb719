import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { cachedDataVersionTag } from 'node:v8'
import { Script } from 'node:vm'
import { DiskCache } from './disk-cache.js'

// Taken before a worker's guards wrap it.
const { runInThisContext } = Script.prototype

/** Vite's default `cacheDir` is beside the nearest package.json. */
function nearestPackage(folder: string): string | undefined {
  if (existsSync(join(folder, 'package.json'))) return folder
  return dirname(folder) === folder ? undefined : nearestPackage(dirname(folder))
}

// This code loads before any config does, so it can only look where the caches are by default.
const defaultCacheDir = join(nearestPackage(process.cwd()) ?? process.cwd(), 'node_modules/.vite/tutti')
const cache = new DiskCache(join(defaultCacheDir, 'own-code'))
const unsaved: (() => void)[] = []

/**
 * Evaluates one of Tutti's large chunks, which the build has made a script because Node 20 cannot keep V8's code for an
 * ES module. `stamp` identifies its text.
 */
export function runOwnCode<T>(url: URL, stamp: string): T {
  const filename = fileURLToPath(url)
  // The tag covers V8's version and flags, and the processor.
  const tag = cachedDataVersionTag()
  const name = `${filename} ${tag}`
  const cachedData = cache.get(name, stamp)
  const script = new Script(readFileSync(filename, 'utf8'), { filename: url.href, cachedData })
  if (!cachedData || script.cachedDataRejected) {
    unsaved.push(() => tag === cachedDataVersionTag() && cache.set(name, stamp, script.createCachedData()))
  }
  return runInThisContext.call(script) as T
}

/**
 * Call it after some work, when the functions that it needed are compiled too. It writes only if `cacheDir` is where it
 * looked.
 */
export function saveOwnCode(cacheDir: string | undefined): void {
  const saves = unsaved.splice(0)
  if (saves.length === 0 || !cacheDir || relative(cacheDir, defaultCacheDir) !== '') return
  for (const save of saves) save()
}
