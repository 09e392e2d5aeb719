import type * as EdgeRuntime from '@edge-runtime/vm'
import { type Environment, VITE_ENVIRONMENTS } from '../../model/environment.js'
import { packageLoader } from './load-package.js'
import { adoptWindow } from './populate-global.js'

export const edgeRuntime: Environment = {
  name: 'edge-runtime',
  viteEnvironment: VITE_ENVIRONMENTS['edge-runtime'],
  async setup(global: object) {
    const { EdgeVM } = (await packageLoader().load('@edge-runtime/vm')) as typeof EdgeRuntime
    const { context } = new EdgeVM()
    packageLoader().noteWindow?.('@edge-runtime/vm', context)
    return { teardown: adoptWindow(global, context, { bindFunctions: true }) }
  },
}
