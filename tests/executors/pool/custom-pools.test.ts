import { expect, test } from 'vitest'
import { embed } from '../../support/embed.js'
import { configFile, runProject } from '../../support/project.js'

const recordingPool = `import { basename } from 'node:path'
  export default async (vitest) => {
    log('create ' + vitest.config.poolOptions.recorder.label)
    const record = method => async (specifications) => {
      await new Promise(setImmediate)
      for (const specification of specifications) {
        const [project, path] = specification
        if (project === specification.project && path === specification.moduleId) log(method + ' ' + basename(path))
      }
    }
    return { name: 'recorder', runTests: record('run'), collectTests: record('collect'), close: async () => log('close') }
  }`

test('a pool runs and collects files in workers of its own, built on vitest/worker', async () => {
  const project = await embed(
    {
      'worker.js': `import { parentPort, workerData } from 'node:worker_threads'
        import { init, runBaseTests, setupEnvironment } from 'vitest/worker'
        globalThis.flavour = workerData
        init({
          setup: setupEnvironment,
          on: listener => parentPort.on('message', listener),
          off: listener => parentPort.off('message', listener),
          post: message => parentPort.postMessage(message),
          collectTests: (...args) => runBaseTests('collect', ...args),
          runTests: (...args) => runBaseTests('run', ...args),
        })`,
      'vitest.config.js': `import { Worker } from 'node:worker_threads'
        function createPoolWorker({ env, execArgv, project }) {
          let thread
          return {
            name: 'mint',
            async start() { log('start ' + project.name); thread = new Worker('./worker.js', { env, execArgv, workerData: 'mint' }) },
            async stop() { log('stop'); await thread.terminate() },
            send: message => thread.postMessage(message),
            on: (event, listener) => thread.on(event, listener),
            off: (event, listener) => thread.off(event, listener),
            deserialize: message => message,
          }
        }
        export default { test: { name: 'app', pool: { name: 'mint', createPoolWorker } } }`,
      'a.test.js': `test('tastes', () => expect(flavour).toBe('mint'))`,
    },
    async ({ expect, open, states }) => {
      const vitest = await open()
      const specifications = await vitest.globTestSpecifications()
      expect(specifications[0].pool).toBe('mint')
      expect(states((await vitest.collectTests(specifications)).testModules)).toEqual({ tastes: 'pending' })
      expect(states((await vitest.runTestSpecifications(specifications)).testModules)).toEqual({ tastes: 'passed' })
    },
  )
  expect(project.takeLog().sort()).toEqual(['start app', 'start app', 'stop', 'stop'])
})

test('a pool named by its path is made once, gets sorted files, and is closed', async () => {
  const project = await embed(
    {
      'pool.js': recordingPool,
      'vitest.config.js': `class Backwards { sort = files => files.toSorted((a, b) => b.moduleId.localeCompare(a.moduleId)) }
        export default { test: { pool: './pool.js', poolOptions: { recorder: { label: 'mine' } }, sequence: { sequencer: Backwards } } }`,
      'a.test.js': '',
      'b.test.js': '',
    },
    async ({ open }) => {
      const vitest = await open({ reporters: [{ onTestRunEnd: () => log('end') }] })
      await vitest.start()
      await vitest.collect(['a.test'])
      await vitest.runTestSpecifications([])
    },
  )
  expect(project.takeLog()).toEqual([
    'create mine',
    'run b.test.js',
    'run a.test.js',
    'end',
    'collect a.test.js',
    'end',
    'close',
  ])
})

test('poolMatchGlobs sends each file to the first pool that matches', async () => {
  const source = name => `import { isMainThread } from 'node:worker_threads'
    test('${name} in a ' + (isMainThread ? 'process' : 'thread'), () => {})`
  const run = await runProject({
    'pool.js': recordingPool,
    'vitest.config.js': configFile({
      poolOptions: { recorder: { label: 'mine' } },
      poolMatchGlobs: [
        ['**/*.custom.test.js', './pool.js'],
        ['**/light/**', 'threads'],
      ],
    }),
    'light/a.test.js': source('a'),
    'b.test.js': source('b'),
    'light/c.custom.test.js': '',
  })
  expect(run.states).toEqual({ 'a in a thread': 'passed', 'b in a process': 'passed' })
  expect(run.log).toEqual(['create mine', 'run c.custom.test.js', 'close'])
})

test('createMethodsRPC lets a pool report tasks, logs and errors of its own over a channel', () =>
  embed(
    {
      'vitest.config.js': configFile({ pool: './pool.js', include: ['*.sql'] }),
      'checks.sql': 'not JavaScript',
      'pool.js': `import { createBirpc } from 'birpc'
        import { createMethodsRPC, generateFileHash } from 'vitest/node'
        const over = port => ({ post: message => port.postMessage(message), on: listener => port.on('message', listener) })
        export default () => ({ name: 'sql', async runTests([[project, filepath]]) {
          const { port1, port2 } = new MessageChannel()
          createBirpc(createMethodsRPC(project), over(port1))
          const host = createBirpc({}, over(port2))
          const id = generateFileHash('checks.sql', project.name)
          const file = { id, type: 'suite', name: 'checks.sql', filepath, projectName: project.name, mode: 'run', meta: {} }
          file.file = file
          file.tasks = ['select', 'insert'].map((name, index) => ({ id: id + '_' + index, type: 'test', name, mode: 'run', meta: {}, file }))
          try {
            await host.onCollected([file])
            await host.onUserConsoleLog({ type: 'stdout', content: '3 rows', taskId: id + '_0', time: 0, size: 1 })
            await host.onTaskUpdate([
              [id + '_0', { state: 'pass' }, { rows: 3 }],
              [id + '_1', { state: 'fail', errors: [{ name: 'Error', message: 'no such table' }] }, {}],
              [id, { state: 'fail' }, {}],
            ])
            await host.onUnhandledError({ name: 'Error', message: 'connection lost' }, 'Unhandled Error')
          }
          finally { port1.close() }
        } })`,
    },
    async ({ expect, messages, open }) => {
      const heard = []
      const reporter = {
        onUserConsoleLog: log => heard.push(log.content),
        onTestCaseResult: one => heard.push([one.name, one.result().state, messages(one.result().errors), one.meta()]),
        onTestModuleEnd: module => heard.push(module.state()),
        onTestRunEnd: (_, errors, reason) => heard.push([reason, messages(errors)]),
      }
      await (await open({ reporters: ['default', reporter] })).start()
      expect(heard).toEqual([
        '3 rows',
        ['select', 'passed', undefined, { rows: 3 }],
        ['insert', 'failed', ['no such table'], {}],
        'failed',
        ['failed', ['connection lost']],
      ])
    },
  ))
