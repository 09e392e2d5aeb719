import type { ConfigTools } from '../config/tools.js'
import { loadConfigModule } from '../modules/load-config-module.js'
import { ConfigTrace } from '../modules/plugin-cache/config-trace.js'
import { transformPlugins } from '../modules/plugins.js'
import { BaseSequencer, RandomSequencer } from './extensions/sequencers.js'

/** Each load of the config has its own. */
export function configTools(): ConfigTools {
  const trace = new ConfigTrace()
  return {
    loadModule: file => loadConfigModule(file, trace),
    plugins: () => transformPlugins(trace),
    sequencers: { ordered: BaseSequencer, shuffled: RandomSequencer },
  }
}
