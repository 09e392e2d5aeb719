import { type Environment, VITE_ENVIRONMENTS } from '../../model/environment.js'
import { edgeRuntime } from './edge-runtime.js'
import { happyDom } from './happy-dom.js'
import { jsdom } from './jsdom.js'

export { populateGlobal } from './populate-global.js'

const node: Environment = {
  name: 'node',
  viteEnvironment: VITE_ENVIRONMENTS.node,
  setup: () => ({ teardown() {} }),
}

/** The environments that need no package of their own, by name. */
export const builtinEnvironments: Record<'node' | 'jsdom' | 'happy-dom' | 'edge-runtime', Environment> = {
  node,
  jsdom,
  'happy-dom': happyDom,
  'edge-runtime': edgeRuntime,
}
