import type { ConfigTools } from '../config/tools.js'
import { loadConfigModule } from '../modules/load-config-module.js'
import { transformPlugins } from '../modules/plugins.js'
import { BaseSequencer, RandomSequencer } from './extensions/sequencers.js'

export const configTools: ConfigTools = {
  loadModule: loadConfigModule,
  plugins: transformPlugins,
  sequencers: { ordered: BaseSequencer, shuffled: RandomSequencer },
}
