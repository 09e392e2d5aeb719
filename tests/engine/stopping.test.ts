import { test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile } from '../support/project.js'

test.for(['cancelCurrentRun', 'close', 'changeProjectName'])(
  '%s settles when it is awaited in any hook, after another await',
  { timeout: 180_000 },
  method =>
    embed(
      { 'a.test.js': `beforeEach(() => {}); describe('s', () => { test('t', () => { console.log('said') }) })` },
      async ({ expect, open }) => {
        const hooks = ['onInit', 'onWatcherRerun', 'onTestRunStart', 'onTestModuleQueued', 'onHookStart']
        hooks.push('onUserConsoleLog', 'onTestCaseResult', 'onTestModuleEnd', 'onTestRunEnd', 'onWatcherStart')
        const tryIn = async hook => {
          let settled
          const reporter = {
            async [hook]() {
              if (settled !== undefined) return
              settled = false
              await new Promise(setImmediate)
              await vitest[process.env.METHOD]('')
              settled = true
            },
          }
          const vitest = await open({ embedded: true, reporters: [reporter] })
          const result = await vitest
            .rerunTestSpecifications(await vitest.globTestSpecifications())
            .catch(error => error)
          await vitest.close()
          return [hook, settled, result.code ?? result.reason]
        }
        const ends = /^(?:passed|interrupted|TUTTI_INSTANCE_CLOSED|TUTTI_FOREIGN_SPECIFICATION)$/
        for (const some of [hooks.slice(0, 5), hooks.slice(5)])
          expect(await Promise.all(some.map(tryIn))).toEqual(
            some.map(hook => [hook, true, expect.stringMatching(ends)]),
          )
      },
      { env: { METHOD: method } },
    ),
)

test('close settles from global setup, from its teardown, and from the handlers of a restart and of closing', () =>
  embed(
    {
      ...passingFiles('a'),
      'in-setup.js': `export default async project => { await project.vitest.close() }`,
      'in-teardown.js': `export default project => () => project.vitest.close()`,
    },
    async ({ expect, open }) => {
      const quick = { embedded: true, teardownTimeout: 300 }
      expect((await (await open({ ...quick, globalSetup: './in-setup.js' })).run()).reason).toBe('interrupted')
      const vitest = await open({ ...quick, globalSetup: './in-teardown.js' })
      vitest.onClose(() => vitest.close())
      vitest.onServerRestart(() => vitest.close())
      await vitest.run()
      await vitest.changeProjectName('')
      await vitest.close()
      expect(vitest.verdict()).toEqual({ ok: true, failures: [] })
    },
  ))

test('a caller from outside waits for the end of the run, and a slow hook keeps its turn', () =>
  embed(passingFiles('a'), async ({ expect, open }) => {
    const [log, gate] = [[], {}]
    const reached = new Promise(resolve => (gate.reached = resolve))
    const reporter = {
      async onTestCaseResult() {
        await new Promise(resolve => {
          gate.open = resolve
          gate.reached()
        })
        log.push('hook')
      },
      onTestRunEnd: () => log.push('end'),
    }
    const vitest = await open({ embedded: true, reporters: [reporter] })
    const running = vitest.run()
    await reached
    const cancelling = vitest.cancelCurrentRun('keyboard-input').then(() => log.push('cancelled'))
    setImmediate(gate.open)
    await Promise.all([running, cancelling])
    expect(log).toEqual(['hook', 'end', 'cancelled'])
  }))

test('a config replaces the old one only once it is valid, and results outlive it', () =>
  embed(
    { 'vitest.config.js': configFile({ name: 'app' }), 'a.test.js': `test('fails', () => expect(1).toBe(2))` },
    async ({ expect, fs, open, resolve, until }) => {
      const options = { embedded: true, watch: true, project: 'app', reporters: undefined }
      const vitest = await open(options, { server: { watch: null } })
      const kinds = () => vitest.verdict().failures.map(({ kind }) => kind)
      const [project] = vitest.projects
      const change = async text => {
        const changed = new Promise(resolve => vitest.onVerdict(resolve))
        fs.writeFileSync('vitest.config.js', `export default ${text}`)
        vitest.watcher.onFileChange(resolve('vitest.config.js'))
        await changed
      }
      await vitest.run()
      for (const text of [
        '(((',
        `{ test: { name: 'renamed' } }`,
        `{ test: { name: 'app', reporters: ['./absent.js'] } }`,
        `{ test: { name: 'app' }, plugins: [{ name: 'bad', configureVitest() { throw new Error('no') } }] }`,
      ]) {
        await change(text)
        expect([vitest.projects[0] === project, kinds()], text).toEqual([true, ['config', 'test']])
        expect((await vitest.run()).failures).toMatchObject([{ kind: 'test' }])
      }
      await change(`{ test: { name: 'app', retry: 1 } }`)
      await until(() => vitest.config.retry === 1)
      expect([kinds(), vitest.verdict().failures[0].entity.project]).toEqual([['test'], vitest.projects[0]])
    },
  ))
