import { isAbsolute } from 'pathe'
import type { ModuleLoader } from '../model/module-loader.js'
import type { Evaluator } from './evaluator.js'
import { RealPromise } from './module-source.js'

/** What a loader needs from the place where it runs. */
export interface LoaderSurroundings extends Pick<ModuleLoader, 'locate'> {
  /** For a name that no module imports, such as that of a setup file. */
  resolve: (specifier: string) => Promise<string>
  /** Files may have been written since the last import. */
  willImport: (id: string) => Promise<void> | void
  nextTurn: () => Promise<unknown>
}

/** A file's registry, as the harness sees it. */
export function createModuleLoader(
  evaluator: Evaluator,
  { resolve, locate, willImport, nextTurn }: LoaderSurroundings,
): ModuleLoader {
  return {
    async import(name, { again = false } = {}) {
      const id = isAbsolute(name) || /^(?:\0|[a-z]+:)/.test(name) ? name : await resolve(name)
      if (again) evaluator.forget(id)
      const waiting = willImport(id)
      if (waiting) await waiting
      return evaluator.import(id)
    },
    async importOriginal(id) {
      const waiting = willImport(id)
      if (waiting) await waiting
      return evaluator.import(id, { original: true })
    },
    locate,
    intercept: interceptor => {
      evaluator.interceptor = interceptor
    },
    reset: () => evaluator.forgetAll(module => module.rules === 'source'),
    async settled() {
      do {
        await RealPromise.allSettled(evaluator.underWay)
        await nextTurn()
      } while (evaluator.underWay.length > 0)
    },
    fileOf: id => evaluator.fileOf(id),
    textsOf: file => evaluator.textsOf(file),
    willPatch: (target, key) => evaluator.willPatch(target, key),
  }
}
