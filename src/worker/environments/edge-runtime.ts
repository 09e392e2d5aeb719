import type * as EdgeRuntime from '@edge-runtime/vm'
import { type Environment, VITE_ENVIRONMENTS } from '../../model/environment.js'
import { loadEnvironmentPackage } from './load-package.js'
import { adoptWindow } from './populate-global.js'

export const edgeRuntime: Environment = {
  name: 'edge-runtime',
  viteEnvironment: VITE_ENVIRONMENTS['edge-runtime'],
  async setup(global: object) {
    const { EdgeVM } = (await loadEnvironmentPackage('@edge-runtime/vm')) as unknown as typeof EdgeRuntime
    return { teardown: adoptWindow(global, new EdgeVM().context, { bindFunctions: true }) }
  },
}
