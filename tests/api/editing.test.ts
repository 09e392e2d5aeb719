import { test } from 'vitest'
import { embed } from '../support/embed.js'
import { configFile } from '../support/project.js'

test('no snapshot of an unsaved file is written, and its failures show its own text', () =>
  embed(
    {
      'a.test.js': `test('a', () => { expect(1).toMatchInlineSnapshot('1'); expect(1).toMatchSnapshot() })`,
      '__snapshots__/a.test.js.snap': 'exports[`a 2`] = `1`;\n',
    },
    async ({ open, expect, fs, load }) => {
      const stderr = new (await load('node:stream')).PassThrough({ encoding: 'utf8' })
      const vitest = await open({ reporters: ['default'], incremental: true }, {}, { stderr, stdout: stderr })
      const disk = () => ['a.test.js', '__snapshots__/a.test.js.snap'].map(path => fs.readFileSync(path, 'utf8'))
      const [saved] = disk()
      const before = disk()
      const run = async (text, update) =>
        (await vitest.run({ unsaved: { 'a.test.js': text }, update })).failures.map(
          ({ error }) => error.code ?? error.message,
        )
      expect(await run(saved)).toEqual([])
      expect(await run(`// @vitest-environment happy-dom\ndocument.title\n${saved}`)).toEqual([])
      expect(await run(saved.replace('(1)', '(2)'), true)).toEqual(['SNAPSHOT_OF_UNSAVED_FILE'])
      expect(await run(saved.replace('(1).toMatchS', '(2).toMatchS'), true)).toEqual(['SNAPSHOT_OF_UNSAVED_FILE'])
      expect(await run(`test('b', () => {})`, true)).toEqual(['SNAPSHOT_OF_UNSAVED_FILE'])
      expect(await run(`test('a', () => { throw new Error('typed') /* just now */ })`)).toEqual(['typed'])
      expect(stderr.read()).toContain('/* just now */')
      expect([disk(), (await vitest.run()).ok]).toEqual([before, true])
    },
  ))

test('an executor that cannot see unsaved text or open an inspector refuses the run', () =>
  embed({ 'a.test-d.ts': '' }, async ({ open, expect }) => {
    const vitest = await open({ typecheck: { enabled: true }, dangerouslyIgnoreUnhandledErrors: true })
    for (const request of [{ unsaved: { 'a.test-d.ts': '1' } }, { inspect: true }]) {
      const { ok, failures } = await vitest.run(request)
      expect([ok, failures[0].error.code]).toEqual([false, 'TUTTI_UNSUPPORTED'])
    }
  }))

test('parsing keeps the results, and vite.restart loads the config again', () =>
  embed(
    { 'a.test.js': `test('a', () => console.log('loud'))`, 'vitest.config.js': configFile({}) },
    async ({ open, expect, fs }) => {
      const vitest = await open()
      const [module] = (await vitest.start()).testModules
      const [parsed] = await vitest.parseSpecifications(await vitest.globTestSpecifications())
      expect([parsed.state(), vitest.getEntityById(parsed.id)]).toEqual(['pending', module])
      expect([
        module.logs(),
        module.children
          .at(0)
          .logs()
          .map(log => log.content),
      ]).toEqual([[], ['loud\n']])
      expect(module.diagnostic()).toMatchObject({ workerId: 1, concurrencyId: 1, hooksDuration: 0 })
      fs.writeFileSync('vitest.config.js', 'export default { test: { retry: 2 } }')
      await vitest.vite.restart()
      expect([vitest.config.retry, vitest.state.getFiles()]).toEqual([2, []])
    },
  ))

test("an embedded instance's global setup, and a server that it starts, have variables that the host never sees", () =>
  embed(
    {
      'setup.js': `import { execFileSync } from 'node:child_process'
        import { createServer } from 'node:http'
        export default async ({ provide }) => {
          process.env.DATABASE = 'own'
          delete process.env.SECRET
          provide('child', execFileSync(process.execPath, ['-p', 'process.env.DATABASE + (process.env.SECRET ?? "")'], { encoding: 'utf8' }))
          const server = createServer((_, response) => response.end(process.env.DATABASE))
          await new Promise(listening => server.listen(0, '127.0.0.1', listening))
          provide('port', server.address().port)
          return () => { globalThis.atTeardown = process.env.DATABASE; server.closeAllConnections(); server.close() }
        }`,
      'a.test.js': `import { inject } from 'vitest'
        test('a', async () => {
          const served = await (await fetch('http://127.0.0.1:' + inject('port'))).text()
          expect([process.env.DATABASE, process.env.SECRET, inject('child'), served]).toEqual(['own', undefined, 'own\\n', 'own'])
        })`,
    },
    async ({ open, expect }) => {
      const { env } = process
      Object.assign(env, { DATABASE: 'host', SECRET: 'kept' })
      const vitest = await open({ embedded: true, globalSetup: './setup.js' })
      expect((await vitest.run()).failures).toEqual([])
      expect({ ...process.env }).toMatchObject({ DATABASE: 'host', SECRET: 'kept' })
      await vitest.close()
      expect([process.env === env, env.DATABASE, globalThis.atTeardown]).toEqual([true, 'host', 'own'])
    },
  ))
