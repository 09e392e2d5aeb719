import { once } from 'node:events'
import { get } from 'node:http'
import { cpSync } from 'node:fs'
import { createInterface } from 'node:readline'
import { expect, test } from 'vitest'
import { WebSocket } from 'ws'
import { configFile, createProject, repository } from '../support/project.js'

const CART = `import { beforeAll, describe, expect, test } from 'vitest'
import { price } from './price.js'
test.each([1, 2])('row %i', () => {})
describe('cart', () => {
  beforeAll(() => new Promise(done => setTimeout(done, 30)))
  test('costs', () => expect(price()).toBe(2)); test('beside it', () => {})
})
test('place', () => console.log(require('path').basename(process.cwd()), process.env.REGION, process.env.DATABASE))
let go
test.concurrent('first', async () => { await new Promise(done => (go = done)); console.log('from first') })
test.concurrent('second', async () => { go(); await new Promise(done => setTimeout(done, 20)); console.log('from second') })
`

function workspace(name) {
  return {
    [`${name}/vitest.config.js`]: configFile({ globalSetup: './setup.js', pool: 'threads' }),
    [`${name}/setup.js`]: `export default () => { process.env.DATABASE ??= process.env.REGION + '-db' }`,
    [`${name}/price.js`]: 'export const price = () => 2\nexport function tax() {\n  return 1\n}\n',
    [`${name}/cart.test.js`]: CART,
    [`${name}/slow.test.js`]: `import { test } from 'vitest'
      test('quick', () => {})
      test('endless', ({ signal }) => new Promise(done => signal.addEventListener('abort', done)), 0)`,
  }
}

/** Compiles the backend against the built declarations, and starts it. */
async function startBackend(project) {
  cpSync(`${repository}/fixtures/editor`, project.path('editor'), { recursive: true })
  const compiled = await project.node([`${repository}/node_modules/typescript/bin/tsc`, '-p', 'editor']).ended
  expect(compiled).toMatchObject({ code: 0, output: '' })
  const { child, ended } = project.node(['editor/dist/backend.js'])
  const [messages, answers] = [[], new Map()]
  createInterface({ input: child.stdout }).on('line', line => {
    const message = JSON.parse(line)
    messages.push(message)
    answers.get(message.id)?.(message)
  })
  const ask = (name, method, parameters) =>
    new Promise(settle => {
      const id = answers.size
      answers.set(id, ({ result, error }) => settle(error ?? result))
      child.stdin.write(`${JSON.stringify({ id, workspace: name, method, ...parameters })}\n`)
    })
  const take = () => messages.splice(0).filter(message => message.notice)
  const until = async matches => {
    await expect.poll(() => messages.some(matches), { timeout: 30_000 }).toBe(true)
    return messages.find(matches)
  }
  return { ask, take, until, stop: () => (child.stdin.end(), ended) }
}

const ranIn = notices =>
  notices.filter(one => one.notice === 'result' && one.state !== 'skipped').map(one => `${one.test} ${one.state}`)
const logsIn = notices => notices.filter(one => one.notice === 'log').map(one => `${one.test}: ${one.text.trim()}`)

test('a backend on the public API does the jobs of an editor', { timeout: 180_000 }, async () => {
  const project = createProject({ ...workspace('shop'), ...workspace('blog') })
  const { ask, take, until, stop } = await startBackend(project)
  const file = 'cart.test.js'
  await Promise.all([
    ask('shop', 'open', { cwd: 'shop', env: { REGION: 'eu' } }),
    ask('blog', 'open', { cwd: 'blog', env: { REGION: 'us' } }),
  ])
  expect(await ask('none', 'open', { cwd: 'none', env: {} })).toMatchObject({ code: 'TUTTI_INVALID_ARGUMENT' })

  // Two workspaces stay apart, and each log has its test.
  const report = await ask('shop', 'run', { file, coverage: true })
  expect(report).toMatchObject({ ok: true, uncovered: { 'price.js': [3] } })
  expect(report.hooks.cart).toBeGreaterThan(20)
  expect(logsIn(take())).toEqual(['place: shop eu eu-db', 'first: from first', 'second: from second'])
  await ask('blog', 'run', { file })
  expect(logsIn(take())[0]).toBe('place: blog us us-db')

  // What was parsed is what runs.
  const outline = await ask('shop', 'outline', { file })
  expect(outline.slice(0, 2)).toEqual([
    { name: 'row %i', line: 3 },
    { name: 'cart > costs', line: 6 },
  ])
  await ask('shop', 'run', { file, test: 0 })
  await ask('shop', 'run', { file, test: 1 })
  expect(ranIn(take())).toEqual(['row 1 passed', 'row 2 passed', 'cart > costs passed'])

  // Unsaved buffers hold until they are saved.
  await ask('shop', 'edit', { file: 'price.js', text: `export { price } from './new/offer'` })
  await ask('shop', 'edit', { file: 'new/offer.js', text: 'export const price = () => 1' })
  await ask('shop', 'edit', { file, text: `\n\n${CART}` })
  expect((await ask('shop', 'outline', { file }))[1].line).toBe(8)
  await ask('shop', 'run', { file, test: 1 })
  for (const name of ['price.js', 'new/offer.js', file]) await ask('shop', 'saved', { file: name })
  await ask('shop', 'outline', { file })
  await ask('shop', 'run', { file, test: 1 })
  expect(ranIn(take())).toEqual(['cart > costs failed', 'cart > costs passed'])

  // A debugger attaches at the URL, which the port does not give away.
  const debugged = ask('shop', 'run', { file, test: 1, debug: true })
  const { url } = await until(message => message.notice === 'debugger')
  const [listing] = await once(get(`http://${new URL(url).host}/json/list`), 'response')
  expect(listing.resume().statusCode).toBeGreaterThanOrEqual(400)
  const socket = new WebSocket(url).on('error', () => {})
  await once(socket, 'open')
  expect(ranIn(take())).toEqual([])
  socket.send(JSON.stringify({ id: 1, method: 'Runtime.runIfWaitingForDebugger' }))
  expect([(await debugged).ok, ranIn(take())]).toEqual([true, ['cart > costs passed']])

  // A cancelled module has not passed.
  const cancelled = ask('shop', 'run', { file: 'slow.test.js' })
  await until(message => message.notice === 'started' && message.test === 'endless')
  await ask('shop', 'cancel')
  expect(await cancelled).toMatchObject({ ok: false, reason: 'interrupted', modules: [{ state: 'skipped' }] })

  // A broken config leaves the old one in use.
  project.write('shop/vitest.config.js', `throw new Error('no config')`)
  expect(await ask('shop', 'reload')).toBe(false)
  expect((await until(message => message.notice === 'configError')).message).toContain('no config')
  project.write('shop/vitest.config.js', configFile({ testNamePattern: 'row 2' }))
  expect(await ask('shop', 'reload')).toBe(true)
  take()
  await ask('shop', 'run', { file })
  expect(ranIn(take())).toEqual(['row 2 passed'])
  expect((await stop()).code).toBe(0)
})
