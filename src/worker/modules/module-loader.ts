import { isAbsolute } from 'pathe'
import { RealPromise } from '../../evaluator/module-source.js'
import type { ModuleLoader } from '../../model/module-loader.js'
import type { HostCalls } from '../../model/worker-protocol.js'
import { nextTurn } from '../clock.js'
import type { FileModules } from './file-modules.js'

/** A file's registry, as the harness sees it. */
export function createModuleLoader(modules: FileModules, host: HostCalls): ModuleLoader {
  const { evaluator } = modules
  return {
    async import(name, { again = false } = {}) {
      const isId = isAbsolute(name) || /^(?:\0|[a-z]+:)/.test(name)
      const id = isId ? name : await host.resolve(modules.sources.environment, name, undefined)
      if (again) evaluator.forget(id)
      return evaluator.import(id)
    },
    importOriginal: id => evaluator.import(id, { original: true }),
    locate: (specifier, importer) => host.locate(modules.sources.environment, specifier, importer),
    intercept: (interceptor) => {
      evaluator.interceptor = interceptor
    },
    reset: () => evaluator.forgetAll(module => module.rules === 'source'),
    async settled() {
      do {
        await RealPromise.allSettled(evaluator.underWay)
        await nextTurn()
      } while (evaluator.underWay.length > 0)
    },
    willPatch: (target, key) => evaluator.willPatch(target, key),
  }
}
