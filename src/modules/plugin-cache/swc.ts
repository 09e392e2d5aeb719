import { dirname, isAbsolute } from 'pathe'
import { readIfThere } from '../../system/read-if-there.js'
import { inputReadSince } from '../inputs/disk-inputs.js'
import { readChain } from '../inputs/tsconfigs.js'
import type { ModuleStudy, PluginStudy, PluginUse, Subject } from './rule.js'
import { placesAbove } from './settled-files.js'

/** With these, SWC runs other code, or looks at other files or at variables. */
const LOOKS_AROUND = /"(plugins|paths|baseUrl|optimizer|env|configFile|extends)"\s*:(?!\s*(?:false|\[\s*\]))/

function doubtIn(text: string, where: string): string | undefined {
  const name = LOOKS_AROUND.exec(text)?.[1]
  return name && `with "${name}" in ${where}, SWC may read anything`
}

export function studyReactSwc({ options }: PluginUse): PluginStudy {
  const isRedefined = options.useAtYourOwnRisk_mutateSwcOptions
  const doubt = isRedefined ? 'a function changes its options for SWC' : doubtIn(JSON.stringify(options), 'its options')
  return { doubt }
}

/** `unplugin-swc` lets SWC look for an `.swcrc`, and may be given a tsconfig by name. */
export function studySwc({ options }: PluginUse): PluginStudy {
  const { tsconfigFile: named } = options
  const tsconfigsOf = (folder: string): string[] =>
    typeof named !== 'string' ? [] : isAbsolute(named) ? [named] : placesAbove(folder, [named])
  const begin = ({ id }: Subject): ModuleStudy => {
    const start = Date.now()
    const finish: ModuleStudy['finish'] = () => {
      const configs = placesAbove(dirname(id), ['.swcrc'])
      const { inputs, isUnderstood } = readChain(tsconfigsOf(dirname(id)))
      const doubts = configs.map(path => doubtIn(readIfThere(path), path))
      const read = [...configs, ...inputs.map(({ path }) => path)].map(path => inputReadSince(path, start))
      return { read, obstacle: isUnderstood ? doubts.find(Boolean) : 'a tsconfig cannot be read' }
    }
    return { finish }
  }
  return { doubt: doubtIn(JSON.stringify(options), 'its options'), begin }
}
