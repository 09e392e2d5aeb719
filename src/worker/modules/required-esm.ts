import type { Evaluator } from '../../evaluator/evaluator.js'
import { namespaceOf } from '../../evaluator/namespace.js'
import { withoutFrames } from '../../model/error.js'

const REFUSALS = {
  'awaits': {
    code: 'ERR_REQUIRE_ASYNC_MODULE',
    text: 'require() cannot be used on an ESM graph with top-level await. Use import() instead.',
  },
  'in-cycle': { code: 'ERR_REQUIRE_CYCLE_MODULE', text: 'Cannot require() an ES module in a cycle.' },
}

/** What `require` gives for an ES module, or throws. */
export function asRequired(loaded: ReturnType<Evaluator['require']>, path: string): unknown {
  if (typeof loaded === 'string') {
    const { code, text } = REFUSALS[loaded]
    throw Object.assign(withoutFrames(new Error(`${text} Requiring ${path}`)), { code })
  }
  const { exports } = loaded
  if ('module.exports' in exports) return exports['module.exports']
  if (!('default' in exports) || '__esModule' in exports) return exports
  return Object.defineProperties(namespaceOf([['__esModule', true]]), Object.getOwnPropertyDescriptors(exports))
}
