import { createRequire } from 'node:module'

/** How an environment gets its library. */
export interface PackageLoader {
  load: (name: string) => Promise<unknown>
  /** Told of each new window of a library whose windows share their classes. */
  noteWindow?: (name: string, window: object) => void
  /** The exports of every CommonJS module that the libraries have loaded. */
  commonJsExports: () => unknown[]
}

let loader: PackageLoader = {
  load: name => import(name),
  commonJsExports: () => Object.values(createRequire(import.meta.url).cache).map(module => module?.exports),
}

/** A worker loads a DOM library from the project, and once for all its files. */
export function setPackageLoader(next: PackageLoader): void {
  loader = next
}

export function packageLoader(): PackageLoader {
  return loader
}
