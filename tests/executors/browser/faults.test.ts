import { readdirSync, readFileSync } from 'node:fs'
import { expect, vi } from 'vitest'
import { browserConfig, browserTest, chromiumPath, onEachProvider, pageFile } from '../../support/browser.js'
import { createProject, runProject } from '../../support/project.js'

/** The living processes whose environment has the mark. Only Linux can tell. */
function marked(mark) {
  return readdirSync('/proc')
    .filter(name => /^\d+$/.test(name))
    .filter(pid => {
      try {
        return readFileSync(`/proc/${pid}/environ`, 'utf8').includes(mark)
      } catch {
        return false
      }
    })
}

const leavesNothing = mark =>
  process.platform !== 'linux' || vi.waitFor(() => expect(marked(mark)).toEqual([]), { timeout: 20_000, interval: 200 })

onEachProvider('a page that hangs or navigates fails its own test, and no browser is left', async provider => {
  const MARK = crypto.randomUUID()
  const run = await runProject(
    {
      'vitest.config.js': browserConfig({ provider, test: 'fileParallelism: false, hookTimeout: 4000,' }),
      'loop.test.js': `test('before', () => {})\ntest('loops', { timeout: 200 }, () => { for (;;); })\ntest('after', () => {})`,
      'leave.test.js': `test('leaves', () => new Promise(() => location.assign('about:blank')))`,
      'fine.test.js': `test('fine', () => {})`,
      ...(provider === 'playwright' && {
        'stall.test.js': 'await new Promise(() => {})',
        'crash.test.js': pageFile`test('crashes', () => cdp().send('Page.crash'))`,
      }),
    },
    [],
    { env: { MARK } },
  )
  expect(run.states, run.output).toEqual({
    before: 'passed',
    loops: 'failed',
    after: 'skipped',
    leaves: 'failed',
    fine: 'passed',
    ...(provider === 'playwright' && { crashes: 'failed' }),
  })
  expect(run.errors).toMatchObject({
    loops: expect.stringContaining('endless loop'),
    leaves: expect.stringContaining('navigated away'),
  })
  if (provider === 'playwright')
    expect(run.errors['stall.test.js']).toContain('stall.test.js did not finish loading in 4000ms')
  await leavesNothing(MARK)
})

onEachProvider('the browser ends with a host that is killed', async provider => {
  const MARK = crypto.randomUUID()
  const project = createProject({
    'vitest.config.js': browserConfig({
      provider,
      browser: `commands: { die: () => process.kill(process.pid, 'SIGKILL') }`,
    }),
    'a.test.js': pageFile`test('dies', () => commands.die())`,
  })
  expect((await project.cli(['run', '--globals'], { env: { MARK } })).signal).toBe('SIGKILL')
  await leavesNothing(MARK)
})

browserTest('the server wants its token and origin, files stay in the project, and a rerun sees edits', async () => {
  const project = createProject({
    'vitest.config.js': browserConfig({ test: 'globals: true,' }),
    'word.js': `export default 'first'`,
    'a.test.js': pageFile`import word from './word.js'
      test('refusals', async ({ task }) => {
        task.meta.word = word
        await expect(commands.writeFile('link/new.txt', 'x')).rejects.toThrow('Access denied')
        await expect(commands.readFile('../beside.txt')).rejects.toThrow('Access denied')
      })`,
    '../beside.txt': 'private',
  })
  const { value, output } = await project.script(async load => {
    const [{ createVitest }, fs, { WebSocket }] = await Promise.all(['vitest/node', 'node:fs', 'ws'].map(load))
    fs.symlinkSync('..', 'link')
    const vitest = await createVitest('test', { watch: false, reporters: [{}] })
    const run = async () => {
      const { testModules } = await vitest.runTestSpecifications(await vitest.globTestSpecifications())
      return [...testModules[0].children.allTests()].map(test => `${test.meta().word} ${test.result().state}`)
    }
    const runs = await run()
    fs.writeFileSync('word.js', `export default 'second'`)
    runs.push(...(await run()))
    const { server } = vitest.projects[0].browser
    const statuses = await Promise.all(
      ['/', '/word.js', '/__tutti__/?token=guess'].map(async path => (await fetch(server.origin + path)).status),
    )
    const connect = (url, origin) =>
      new Promise(resolve => {
        const socket = new WebSocket(url.replace('http', 'ws'), { origin })
          .on('error', () => resolve('refused'))
          .on('open', () => resolve(socket.close() ?? 'open'))
      })
    const { url } = server.expect('probe')
    const sockets = [
      await connect(url, 'http://localhost:1'),
      await connect(url.replace('token=', 'token=x'), server.origin),
      await connect(url, server.origin),
    ]
    await vitest.close()
    return { runs, statuses, sockets }
  })
  expect(value, output).toEqual({
    runs: ['first passed', 'second passed'],
    statuses: [403, 403, 403],
    sockets: ['refused', 'refused', 'open'],
  })
})

browserTest('a remote browser is used through its server', async () => {
  const { value, output } = await createProject({
    'a.test.js': `test('far', () => expect(navigator.userAgent).toBe('far away'))`,
  }).script(
    async load => {
      const [{ startVitest }, { playwright }, { chromium }] = await Promise.all(
        ['vitest/node', 'vitest/browser-playwright', 'playwright'].map(load),
      )
      const remote = await chromium.launchServer({ host: '127.0.0.1', executablePath: process.env.CHROMIUM })
      const provider = playwright({
        connectOptions: { wsEndpoint: remote.wsEndpoint() },
        contextOptions: { userAgent: 'far away' },
      })
      const vitest = await startVitest('test', [], {
        watch: false,
        globals: true,
        browser: { enabled: true, headless: true, provider, instances: [{ browser: 'chromium' }] },
      })
      const states = vitest.state.getTestModules().map(module => module.state())
      await vitest.close()
      await remote.close()
      return states
    },
    { env: { CHROMIUM: chromiumPath } },
  )
  expect(value, output).toEqual(['passed'])
})

for (const persistentContext of [false, true]) {
  browserTest(
    `a browser that could not start is tried again in the next run, with persistentContext ${persistentContext}`,
    async () => {
      const { value, output } = await createProject({ 'a.test.js': `test('a', () => {})` }).script(
        async load => {
          const [{ createVitest }, { playwright }, fs] = await Promise.all(
            ['vitest/node', 'vitest/browser-playwright', 'node:fs'].map(load),
          )
          const executablePath = `${process.cwd()}/late-chromium`
          const provider = playwright({
            launchOptions: { executablePath },
            persistentContext: process.env.PERSISTENT === 'true',
          })
          const vitest = await createVitest('test', {
            embedded: true,
            globals: true,
            reporters: [{}],
            browser: { enabled: true, headless: true, provider, instances: [{ browser: 'chromium' }] },
          })
          const passes = async () =>
            vitest.runTestSpecifications(await vitest.globTestSpecifications()).then(
              ({ testModules }) => testModules[0]?.state() === 'passed',
              () => false,
            )
          const before = await passes()
          fs.symlinkSync(process.env.CHROMIUM, executablePath)
          const after = await passes()
          await vitest.close()
          return { before, after }
        },
        { env: { CHROMIUM: chromiumPath, PERSISTENT: String(persistentContext) } },
      )
      expect(value, output).toEqual({ before: false, after: true })
    },
  )
}
