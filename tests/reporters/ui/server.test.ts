import { once } from 'node:events'
import { chmodSync, statSync, symlinkSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, onTestFinished, test } from 'vitest'
import { builtPackage, configFile, createProject } from '../../support/project.js'
import { eventually, serve } from '../../support/results-page.js'

/** Sends a path as it is written, which `fetch` would tidy. */
async function ask(url, path, { body, headers, search = url.search } = {}) {
  const [response] = await once(
    request(url.origin, {
      path: url.pathname.replace(/events$/, '') + path + search,
      method: body ? 'POST' : 'GET',
      headers,
    }).end(body),
    'response',
  )
  return response
}

async function reportOf(url) {
  let received = ''
  for await (const piece of await ask(url, 'events')) {
    const data = /^data: (.*)\n/m.exec((received += piece))
    if (data) return JSON.parse(data[1])
  }
}

test('the server opens the page at uiBase, and gives the holder of the token the files of the run and no others', async () => {
  const project = createProject({
    'vitest.config.js': configFile({
      uiBase: 'results',
      coverage: { enabled: true, reporter: ['html'], reportOnFailure: true },
    }),
    'browser.sh': '#!/bin/sh\nprintf %s "$1" > opened.tmp && mv opened.tmp opened',
    'secret.txt': 'private',
    'page.html': '<h1>attached</h1>',
    'a.test.js': `test('attaches', async ({ annotate }) => {
      await annotate('page', { path: 'page.html' })
      throw Object.assign(new Error('forged'), { stack: 'Error: forged\\n    at ' + import.meta.dirname + '/secret.txt:1:1' })
    })`,
  })
  chmodSync(project.path('browser.sh'), 0o755)
  const { url, output } = await serve(project, ['--ui', '--open'], { env: { BROWSER: project.path('browser.sh') } })
  await eventually(() => project.exists('opened') && output()).toContain('Watching for file changes')
  expect([url.hostname, url.pathname, project.read('opened')]).toEqual(['127.0.0.1', '/results/', url.href])
  symlinkSync(project.path('secret.txt'), project.path('coverage/link.txt'))

  const report = await reportOf(url)
  const [{ notes, errors }] = report.modules[0].children
  const attachment = notes[0].attachments[0].src.split('?')[0]
  const sent = await ask(url, attachment)
  expect([await text(sent), sent.headers['content-security-policy']]).toEqual([
    '<h1>attached</h1>',
    expect.stringMatching(/^sandbox;/),
  ])
  expect([errors[0].frames[0].file, errors[0].excerpt]).toEqual(['secret.txt', undefined])

  const coverage = report.coverage.href.replace('index.html', '')
  const cases = [
    [200, ''],
    [200, `${coverage}index.html`, { search: '' }],
    ...['', 'events', attachment, 'coverage/wrong/index.html'].map(path => [403, path, { search: '' }]),
    [403, 'events', { search: `${url.search}x` }],
    [403, 'events', { headers: { origin: 'http://127.0.0.1:1' } }],
    [403, 'events', { headers: { origin: 'null' } }],
    [403, 'events', { headers: { host: 'rebound.invalid', origin: 'http://rebound.invalid' } }],
    ...[
      'secret.txt',
      'files/../secret.txt',
      'files/..%2Fsecret.txt',
      `${coverage}..%2Fsecret.txt`,
      `${coverage}link.txt`,
      `${coverage}%`,
    ].map(path => [404, path]),
    ...['{', 'null', '{"type":"eval"}', '{"type":"rerun","ids":"a"}'].map(body => [400, 'commands', { body }]),
    [404, 'commands', { body: JSON.stringify({ type: 'rerun', ids: [project.path('a.test.js')] }) }],
  ]
  expect(
    await Promise.all(cases.map(async ([, ...rest]) => [(await ask(url, ...rest)).destroy().statusCode, ...rest])),
  ).toEqual(cases)
})

test.for([
  ['allowWrite', { exec: true, write: false }, [403, 202]],
  ['allowExec', { exec: false, write: true }, [403, 403]],
])('with api.%s off, and no page', async ([option, allows, statuses]) => {
  const { url, output } = await serve(createProject({ 'a.test.js': `test('a', () => {})` }), [`--api.${option}=false`])
  await eventually(output).toContain('Waiting for file changes')
  const answers = []
  for (const type of ['update', 'rerun'])
    answers.push((await ask(url, 'commands', { body: JSON.stringify({ type }) })).statusCode)
  expect([(await reportOf(url)).allows, answers, (await ask(url, '')).statusCode]).toEqual([allows, statuses, 404])
})

test('a port in use is passed over, unless strictPort is set, and closing frees the server', async () => {
  const taken = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => void taken.close())
  await once(taken, 'listening')
  const { port } = taken.address()
  const { value, code } = await createProject({}).script(
    async load => {
      const { createVitest, isValidApiRequest } = await load('vitest/node')
      const port = Number(process.env.TAKEN)
      const vitest = await createVitest('test', { embedded: true, api: { port } })
      await vitest.close()
      const refusal = await createVitest('test', { embedded: true, api: { port, strictPort: true } }).catch(
        error => error.message,
      )
      return {
        port: vitest.config.api.port,
        refusal,
        valid: [vitest.config.api.token, 'guess'].map(token =>
          isValidApiRequest(vitest.config, { url: `/?token=${token}` }),
        ),
      }
    },
    { env: { TAKEN: String(port) } },
  )
  expect(value.port).toBeGreaterThan(port)
  expect([code, value.refusal, value.valid]).toEqual([
    0,
    expect.stringContaining(`port ${port}: it is in use`),
    [true, false],
  ])
})

test('@vitest/ui/reporter is the html reporter, and the page stays small', async () => {
  const project = createProject({
    'vitest.config.js': `import Html from '@vitest/ui/reporter'\nexport default { test: { globals: true, reporters: [new Html({ outputFile: 'out/run.html' })] } }`,
    'a.test.js': `test('is reported', () => {})`,
  })
  expect((await project.cli(['run'])).code).toBe(0)
  expect(project.read('out/run.html')).toMatch(/"name":"is reported"[^]*preact\nThe MIT License/)
  expect(
    ['js', 'css'].reduce((sum, type) => sum + statSync(`${builtPackage}/dist/ui/page.${type}`).size, 0),
  ).toBeLessThan(300_000)
})

test.for([['--ui', '--no-open', '--api.port=0', '--incremental'], ['--api=0']])('%s starts a server', async args => {
  const { code, output } = await createProject({ 'a.test.js': `test('works', () => {})` }).run(args)
  expect([code, output]).toEqual([0, expect.stringMatching(/started at http:\/\/127\.0\.0\.1:[1-9]/)])
})
