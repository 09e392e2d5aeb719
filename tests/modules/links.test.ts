import { symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject, expectPasses } from '../support/project.js'

const behindLink = {
  'app/vitest.config.js': 'export default { test: { includeTaskLocation: true } }',
  'real/above.js': `export default 'above'`,
  'real/tests/dep.js': `export const value = 'real', state = {}`,
  'real/tests/mock.test.js': `import { value } from './dep.js'
    vi.mock('./dep.js', () => ({ value: 'mocked' }))
    test('mocks', () => expect(value).toBe('mocked'))`,
  'real/tests/copy.test.js': `import { state } from './dep.js'; import above from '../above.js'
    test('runs from its real place', async () => {
      expect((await import(['.', 'dep.js'].join('/'))).state).toBe(state)
      expect([above, Object.keys(import.meta.glob('../*.js'))]).toEqual(['above', ['../above.js']])
      expect(import.meta.url).toMatch(/real.tests.copy/)
    })`,
}

function linked() {
  const project = createProject(behindLink)
  symlinkSync(project.path('real/tests'), project.path('app/tests'))
  symlinkSync(project.path('real'), project.path('link'))
  return project
}

async function statesOf(project, args) {
  const { code, states, output } = await project.run(args)
  expect(code, output).toBe(0)
  return states
}

test('tests in a linked folder run from where they really are, and can be named by their real path and line', async () => {
  const project = linked()
  expect(await statesOf(project, ['--root=app'])).toEqual({ 'mocks': 'passed', 'runs from its real place': 'passed' })
  expect(await statesOf(project, ['--root=app', 'real/tests/mock.test.js:3'])).toEqual({ mocks: 'passed' })
})

test('a filter, a related file and a specification may lead through a linked root', async () => {
  const project = linked()
  expect(await statesOf(project, ['--root=link', project.path('link/tests/mock.test.js')])).toEqual({ mocks: 'passed' })
  const { value } = await project.script(async load => {
    const root = `${process.cwd()}/link`
    const options = { root, watch: false, globals: true, reporters: [{}] }
    const vitest = await (await load('vitest/node')).createVitest('test', options)
    const specify = name => vitest.getRootProject().createSpecification(`${root}/tests/${name}.test.js`)
    const direct = await vitest.runTestSpecifications(['mock', 'copy'].map(specify))
    const related = await vitest.run({ related: [`${root}/above.js`] })
    await vitest.close()
    return [direct.testModules.map(module => module.state()), related.testModules.map(one => one.relativeModuleId)]
  })
  expect(value).toEqual([['passed', 'passed'], ['tests/copy.test.js']])
})

test('an alias may stand for a URL, and the meta of resolveId reaches load and transform', () =>
  expectPasses(1, {
    'vitest.config.js': `export default {
      resolve: { alias: { 'https://cdn.invalid/greet': import.meta.dirname + '/greet.js' } },
      plugins: [{
        name: 'answers',
        resolveId: id => id.startsWith('answer:') ? { id: '\\0' + id, meta: { answer: id.slice(7) } } : undefined,
        load(id) { if (id[0] === '\\0') return 'export default [' + this.getModuleInfo(id).meta.answer + ', LATER]' },
        transform(code, id) { if (id[0] === '\\0') return code.replace('LATER', this.getModuleInfo(id).meta.answer) },
      }],
    }`,
    'greet.js': `export default 'local'`,
    'a.test.js': `import greet from 'https://cdn.invalid/greet'; import one from 'answer:1'
      test('t', async () => {
        const later = await Promise.all([import('https://cdn.invalid/' + 'greet'), import('answer:2')])
        expect([greet, one, ...later.map(module => module.default)]).toEqual(['local', [1, 1], 'local', [2, 2]])
      })`,
  }))
