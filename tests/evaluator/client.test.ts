import { expect, test } from 'vitest'
import { createProject } from '../support/project'

test('ViteNodeRunner runs a cycle, shares its cache, and runs again what is invalidated', async () => {
  const { value } = await createProject({
    'a.ts': `import { b } from './b'; export const a = (): string => 'a'; export const both = a() + b(); export * from './count'`,
    'b.ts': `import { a } from './a'; export const b = () => 'b' + a()`,
    'count.ts': `export const runs = globalThis.runs = (globalThis.runs ?? 0) + 1; export const extra = typeof injected`,
  }).script(async load => {
    const [{ createServer }, { ModuleCacheMap, ViteNodeRunner }] = [await load('vite'), await load('tutti/evaluator')]
    const server = await createServer({ configFile: false, server: { middlewareMode: true, ws: false, watch: null } })
    const { ssr } = server.environments
    class Injecting extends ViteNodeRunner {
      prepareContext(context) {
        return { ...context, injected: 1 }
      }
    }
    const options = {
      root: process.cwd(),
      moduleCache: new ModuleCacheMap(),
      fetchModule: id => ssr.transformRequest(id),
      resolveId: (id, importer) => ssr.pluginContainer.resolveId(id, importer),
    }
    const runner = new Injecting(options)
    const first = await runner.executeFile('a.ts')
    const shared = (await new ViteNodeRunner(options).executeId('/a.ts')) === first
    runner.moduleCache.invalidateDepTree([`${process.cwd()}/count.ts`])
    const second = await runner.executeFile('a.ts')
    const missing = await runner.executeFile('absent.ts').catch(error => error.code)
    const inherited = await runner.executeId('constructor').catch(error => error.code)
    await server.close()
    return [first.both, first.extra, first.runs, shared, second.runs, missing, inherited]
  })
  expect(value).toEqual(['aba', 'number', 1, true, 2, 'ERR_MODULE_NOT_FOUND', 'ERR_MODULE_NOT_FOUND'])
})
