import { expect, test } from 'vitest'
import { configFile, createProject, expectPasses } from '../support/project.js'

test('.env files load by mode and prefix, below the shell, which is below test.env', () =>
  expectPasses(
    1,
    {
      'vitest.config.js': configFile({ env: { VITE_E: 'config', PLAIN: 'config' } }),
      '.env': 'VITE_A=env\nVITE_B=env\nVITE_C=env\nVITE_D=env\nVITE_E=env\nSECRET=hidden\nVITE_URL="${VITE_A}/v1"',
      '.env.local': 'VITE_B=local\nVITE_C=local',
      '.env.test': 'VITE_C=test\nVITE_D=test',
      '.env.production': 'VITE_A=production',
      'a.test.js': `test('t', () => {
        import.meta.env.LATE = 'test'
        const names = ['VITE_A', 'VITE_B', 'VITE_C', 'VITE_D', 'VITE_E', 'VITE_URL', 'PLAIN', 'SECRET', 'LATE']
        for (const env of [import.meta.env, process.env])
          expect(names.map(name => env[name])).toEqual(['env', 'local', 'test', 'shell', 'config', 'env/v1', 'config', undefined, 'test'])
      })`,
    },
    [],
    { env: { VITE_D: 'shell', VITE_E: 'shell' } },
  ))

test('tests see VITEST, TEST and the mode, and a given NODE_ENV stays', async () => {
  const project = createProject({
    'a.test.js': `const { VITEST, TEST, NODE_ENV } = process.env, { MODE, DEV, PROD, SSR, BASE_URL } = import.meta.env
      test('t', () => log(JSON.stringify({ VITEST, TEST, NODE_ENV, MODE, DEV, PROD, SSR, BASE_URL })))`,
  })
  const seen = async env => JSON.parse((await project.run([], { env })).log[0])
  const always = { VITEST: 'true', TEST: 'true', MODE: 'test', SSR: true, BASE_URL: '/' }
  expect(await seen({})).toEqual({ ...always, NODE_ENV: 'test', DEV: true, PROD: false })
  expect(await seen({ NODE_ENV: 'production' })).toEqual({ ...always, NODE_ENV: 'production', DEV: false, PROD: true })
})

test('define reaches code, globals and variables, and leaves strings alone', () =>
  expectPasses(1, {
    'vite.config.js': `export default { define: { VERSION: '"1.2"', FLAGS: { beta: true }, 'import.meta.env.REGION': '"north"', 'process.env.TIER': '"gold"' } }`,
    'info.ts': `export default [VERSION, globalThis.VERSION, FLAGS.beta, import.meta.env.REGION, process.env.TIER, 'VERSION']`,
    'a.test.js': `import info from './info'; test('t', () => expect(info).toEqual(['1.2', '1.2', true, 'north', 'gold', 'VERSION']))`,
  }))
