import { expect } from 'vitest'
import { browserConfig, browserTest, pageFile } from '../../support/browser.js'
import { createProject } from '../../support/project.js'

browserTest('a page gets a file only if server.fs allows it, or the code of the project imports it', async () => {
  const project = createProject({
    'vitest.config.js': browserConfig({ test: 'globals: true,', vite: `server: { fs: { allow: ['.'] } },` }),
    '.env': 'SAMPLE=1',
    'open.txt': 'open',
    'denied.js': `export { default } from './.env?raw'`,
    '../private.txt': 'private',
    '../private.js': `export default 'private'`,
    '../beside/now.js': `export default 'now'`,
    '../beside/later.js': `export default 'later'`,
    '../beside/mocked.js': `export default 'real'`,
    '../beside/__mocks__/mocked.js': `export default 'mock'`,
    'a.test.js': pageFile`
      import now from '../beside/now.js'
      import mocked from '../beside/mocked.js'
      vi.mock('../beside/mocked.js')
      const outcome = promise => promise.then(got => got.default ?? 'allowed', ({ message }) => /denied/.test(message) ? 'denied' : message)
      const load = path => outcome(import(/* @vite-ignore */ path))
      test('imports', async () => {
        expect([now, mocked, await outcome(import('../beside/later.js')), await load('./open.txt?raw')]).toEqual(['now', 'mock', 'later', 'open'])
        await commands.writeFile('written.js', "export { default } from '../private.txt?raw'")
        for (const path of ['/.env?raw', './denied.js', '../private.txt?raw', '../private.txt?inline', '../private.js', './written.js'])
          expect(await load(path), path).toBe('denied')
        expect(await outcome(vi.importActual(['..', 'private.js'].join('/')))).toBe('denied')
      })
      test('attaches', async ({ annotate }) => { await annotate('note', { path: 'open.txt' }) })
      test.for(['.env', '../private.txt'])('attaches %s', async (path, { annotate }) => { await annotate('note', { path }) })`,
  })
  const { errors, states, output } = await project.run()
  expect([states.imports, states.attaches], output).toEqual(['passed', 'passed'])
  expect(errors).toEqual({
    'attaches .env': expect.stringContaining('Access denied'),
    'attaches ../private.txt': expect.stringContaining('Access denied'),
  })
})
