import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

test('VitestPlugin prepares a server of the caller, and EvaluatedModules holds what a runner loads from it', async () => {
  const project = createProject({
    'vite.config.js': 'export default { test: { globals: false, retry: 2 } }',
    'real.ts': 'export const answer: number = 42',
  })
  const { value } = await project.script(async load => {
    const [{ VitestPlugin, createViteServer }, { EvaluatedModules }, { createServerModuleRunner }] = await Promise.all(
      ['vitest/node', 'vitest', 'vite'].map(load),
    )
    const server = await createViteServer({
      plugins: await VitestPlugin({ watch: false, globals: true, alias: { '#alias': '/real.ts' } }),
    })
    const evaluatedModules = new EvaluatedModules()
    const runner = createServerModuleRunner(server.environments.ssr, { evaluatedModules, hmr: false })
    const { answer } = await runner.import('#alias')
    const files = [...evaluatedModules.fileToModulesMap.keys()]
    await Promise.all([runner.close(), server.close()])
    return {
      answer,
      files,
      test: server.config.test,
      configFile: server.config.configFile,
      listens: !!server.httpServer,
    }
  })
  expect(value).toMatchObject({
    answer: 42,
    files: [project.path('real.ts')],
    test: { globals: true, retry: 2 },
    configFile: project.path('vite.config.js'),
    listens: false,
  })
})
