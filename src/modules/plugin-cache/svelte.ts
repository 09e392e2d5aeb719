import { without } from './describe-options.js'
import { type ModuleStudy, NotCacheable, type PluginStudy, type PluginUse, type Subject } from './rule.js'

type Result = { code: string; map?: unknown } | undefined
type Context = Pick<Subject, 'environment'>
type Handler = (this: Context, code: string, id: string) => Promise<Result>

interface Preprocessed {
  source: string
  result: Result
  isUsed: boolean
}

/**
 * Preprocessors may read anything: Sass imports, PostCSS and its config. So they run each time, and what they give is
 * part of the key. Only the compiler's work is saved.
 */
export function studySvelte({ plugins }: PluginUse): PluginStudy {
  const named = (name: string): (typeof plugins)[number] | undefined =>
    plugins.find(plugin => plugin.name === `vite-plugin-svelte:${name}`)
  const [api, hook] = [named('config')?.api, named('preprocess')?.transform as { handler: Handler } | undefined]
  if (!api?.options || !hook?.handler) throw new NotCacheable('its steps are not the known ones')
  const facts = without(api.options, ['preprocess', 'server', 'stats', 'isDebug'])
  if ([api.options.preprocess ?? []].flat().length === 0) return { facts }

  const preprocess = hook.handler
  const ahead = new Map<string, Preprocessed>()
  hook.handler = async function (code, id) {
    const key = `${this.environment.name} ${id}`
    const done = ahead.get(key)
    ahead.delete(key)
    if (done?.source !== code) return preprocess.call(this, code, id)
    done.isUsed = true
    return done.result
  }
  const runAhead = async ({ environment, id, source }: Subject): Promise<ModuleStudy> => {
    if (!api.idParser(id, environment.config.consumer === 'server')) return {}
    const key = `${environment.name} ${id}`
    const result = await preprocess.call({ environment }, source, id).catch(() => {
      throw new NotCacheable('its preprocessors failed')
    })
    const done = { source, result, isUsed: false }
    ahead.set(key, done)
    return {
      key: JSON.stringify(result ?? null),
      finish: () => ({ obstacle: done.isUsed ? undefined : 'another plugin came before its preprocessors' }),
      end: () => void ahead.delete(key),
    }
  }
  return { facts, runAhead }
}
