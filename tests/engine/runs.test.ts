import { expect, test } from 'vitest'
import { configFile, createProject, runProject } from '../support/project.js'

test('global setup shares its variables with workers, groups take turns, and teardown unwinds', async () => {
  const run = await runProject({
    'vitest.config.js': configFile({
      globalSetup: 'root.js',
      maxWorkers: 2,
      projects: [
        { test: { name: 'late', include: ['a.test.js'], sequence: { groupOrder: 1 }, env: { WHO: 'late' } } },
        { test: { name: 'early', include: ['a.test.js'], globalSetup: 'own.cjs', env: { WHO: 'early' } } },
      ],
    }),
    '.env': 'VITE_PORT=81',
    'root.js': `export default () => { process.env.ADDRESS = 'db:' + process.env.VITE_PORT; return () => log('root down') }`,
    'own.cjs': `exports.setup = ({ name }) => log(name + ' up'); exports.teardown = () => log('own down')`,
    'a.test.js': `log(process.env.WHO + ' loads'); test('t', () => log(process.env.WHO + ' ' + process.env.ADDRESS))`,
  })
  expect(run.log).toEqual([
    'early up',
    'early loads',
    'early db:81',
    'late loads',
    'late db:81',
    'own down',
    'root down',
  ])
})

test.each([
  ['setup', `export const setup = () => { throw new Error('no database') }`, []],
  ['teardown', `export const teardown = () => { throw new Error('no database') }`, ['ran']],
])('a global %s that throws fails the run, and is printed once', async (_, source, log) => {
  const run = await runProject({
    'vitest.config.js': configFile({ globalSetup: 'global.js' }),
    'global.js': source,
    'a.test.js': `test('t', () => log('ran'))`,
  })
  expect([run.code, run.log, run.output.match(/Error: no database/g)?.length], run.output).toEqual([1, log, 1])
  expect(run.output).toContain('global.js:1:')
})

test('the config can drop unhandled errors and frames, and attached files are copied', async () => {
  const project = createProject({
    'vitest.config.js': `export default { test: { globals: true, onUnhandledError: error => error.message !== 'expected', onStackTrace: (_, { file }) => !file.endsWith('noise.js') } }`,
    'noise.js': `export const fail = () => { throw new Error('outer', { cause: new Error('inner') }) }`,
    'page.html': '<p>',
    'a.test.js': `import { fail } from './noise.js'
      test('strays', () => { for (const text of ['expected', 'surprise']) Promise.reject(new Error(text)) })
      test('fails', async ({ annotate }) => { await annotate('../the page', { path: 'page.html' }); fail() })`,
  })
  const { value } = await project.script(async load => {
    const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true })
    const {
      testModules: [{ children }],
      unhandledErrors,
    } = await vitest.start()
    await vitest.close()
    const [error] = children.at(1).result().errors
    return {
      strays: unhandledErrors.map(one => one.message),
      files: [error, error.cause].map(one => one.stacks.map(frame => frame.file)),
      ...children.at(1).annotations()[0].attachment,
    }
  })
  expect(value).toMatchObject({
    strays: ['surprise'],
    files: [[project.path('a.test.js')], [project.path('a.test.js')]],
    contentType: 'text/html',
  })
  expect([value.path.replace(/[^/]+\.html$/, ''), project.read(value.path)]).toEqual([
    `${project.path('.vitest-attachments')}/`,
    '<p>',
  ])
})

test('a pool of the earlier form may write to the state, and its modules still end', async () => {
  const run = await runProject({
    'vitest.config.js': configFile({ pool: './pool.js' }),
    'a.test.js': '',
    'pool.js': `export default vitest => ({ name: 'direct', async runTests([{ project, moduleId, taskId }]) {
      const tasks = [{ id: taskId + '_0', type: 'test', name: 'stored', mode: 'run', meta: {} }]
      vitest.state.collectFiles(project, [{ id: taskId, type: 'suite', name: 'a.test.js', filepath: moduleId, mode: 'run', meta: {}, tasks }])
      vitest.state.updateTasks([[tasks[0].id, { state: 'fail', errors: [{ message: 'no' }] }, {}]])
    } })`,
  })
  expect([run.code, run.states], run.output).toEqual([1, { stored: 'failed' }])
})
