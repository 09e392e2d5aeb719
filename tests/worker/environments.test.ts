import { expect, test } from 'vitest'
import { configFile, expectPasses, runProject } from '../support/project.js'

test('each environment puts every global back', () =>
  expectPasses(3, {
    'a.test.js': `
    import { builtinEnvironments } from 'vitest/runtime'
    const describeGlobals = () => new Map(Reflect.ownKeys(globalThis).filter(isOurs).map(key => [key, globalThis[key]]))
    // The undici that a recent jsdom brings sets a dispatcher for each window.
    const isOurs = key => !String(key).includes('undici')
    test.for(['jsdom', 'happy-dom', 'edge-runtime'])('%s', async (name) => {
      await (await builtinEnvironments[name].setup(globalThis, {})).teardown(globalThis)
      const before = describeGlobals()
      const { teardown } = await builtinEnvironments[name].setup(globalThis, {})
      expect(window).toBe(globalThis)
      globalThis.Event = globalThis.innerWidth = 1
      await teardown(globalThis)
      expect([...describeGlobals()].filter(([key, value]) => !Object.is(before.get(key), value)).map(([key]) => key)).toEqual([])
      expect(typeof window).toBe('undefined')
    }, 60_000)`,
  }))

test(`jsdom works with Node's signals, requests and URLs`, () =>
  expectPasses(
    4,
    {
      'a.test.js': `
  import { pathToFileURL } from 'node:url'
  test('signal', () => {
    const [controller, listener] = [new AbortController(), vi.fn()]
    for (const target of [window, document]) target.addEventListener('ping', listener, { signal: controller.signal })
    window.dispatchEvent(new Event('ping'))
    controller.abort()
    document.dispatchEvent(new Event('ping', { bubbles: true }))
    expect(listener).toHaveBeenCalledOnce()
  })
  test('form', async () => {
    const body = new FormData()
    body.append('file', new File(['content'], 'a.txt'))
    expect(await new Request(location.href, { method: 'POST', body }).text()).toMatch(/filename="a.txt"[^]*content/)
  })
  test('url', () => expect([URL.createObjectURL(new Blob(['x'])), pathToFileURL('/') instanceof URL]).toEqual([expect.stringMatching(/^blob:/), true]))
  test('interfaces', () => expect([document.body instanceof HTMLElement, new Image().tagName, document.defaultView === window]).toEqual([true, 'IMG', true]))`,
    },
    ['--environment=jsdom'],
  ))

test('an error in a jsdom listener fails the run, unless the test listens for errors', async () => {
  const run = await runProject(
    {
      'a.test.js': `
    const fire = (message) => { document.body.onclick = () => { throw new Error(message) }; document.body.click() }
    test('t', () => {
      const handle = event => event.preventDefault()
      addEventListener('error', handle)
      fire('was' + 'handled')
      removeEventListener('error', handle)
      fire('was' + 'missed')
    })`,
    },
    ['--environment=jsdom'],
  )
  expect([run.code, run.states.t, run.output.includes('wasmissed'), run.output.includes('washandled')]).toEqual([
    1,
    'passed',
    true,
    false,
  ])
})

test('happy-dom lists the globals that Node lists, and adds none of its own to them', () =>
  expectPasses(
    1,
    {
      'a.test.js': `
  test('keys', () => expect(['fetch', 'document', 'Request'].filter(key => key in { ...globalThis })).toEqual(['fetch']))`,
    },
    ['--environment=happy-dom'],
  ))

test('jsdom keeps its user agent when resources are usable', () =>
  expectPasses(1, {
    'vitest.config.js': configFile({
      environment: 'jsdom',
      environmentOptions: { jsdom: { userAgent: 'Kettle/1', resources: 'usable' } },
    }),
    'a.test.js': `test('agent', () => expect(navigator.userAgent).toBe('Kettle/1'))`,
  }))

test(`jsdom's bytes, blobs and events work with Node's classes and the global object`, () =>
  expectPasses(
    4,
    {
      'a.test.js': `
  import { createServer } from 'node:http'
  test('bytes', async () => {
    const reader = new FileReader()
    await new Promise(done => { reader.onload = done; reader.readAsArrayBuffer(new Blob(['a'])) })
    expect(reader.result).toBeInstanceOf(ArrayBuffer)
    expect(new TextEncoder().encode('a')).toStrictEqual(Uint8Array.of(97))
  })
  test('response', async () => {
    const response = new Response(new Blob(['jam'], { type: 'text/jam' }))
    expect([await response.text(), response.headers.get('content-type')]).toEqual(['jam', 'text/jam'])
  })
  test('fetch', async () => {
    const server = createServer((request, response) => request.pipe(response))
    await new Promise(listening => server.listen(0, '127.0.0.1', listening))
    const url = 'http://127.0.0.1:' + server.address().port
    const response = await fetch(url, { method: 'POST', body: new Blob(['jam']) })
    expect([await response.text(), response instanceof Response]).toEqual(['jam', true])
  })
  test('view', () => {
    class Tap extends KeyboardEvent {}
    const [made, old] = [new MouseEvent('click', { view: window, button: 2 }), document.createEvent('UIEvent')]
    old.initUIEvent('resize', true, true, window, 0)
    for (const event of [made, old, new Tap('tap', { view: window })]) expect(event.view === window).toBe(true)
    expect([made.button, made.constructor === MouseEvent, made instanceof UIEvent]).toEqual([2, true, true])
  })`,
    },
    ['--environment=jsdom'],
  ))

test('populateGlobal binds only the functions whose name starts with a lower-case letter', () =>
  expectPasses(1, {
    'a.test.js': `import { populateGlobal } from 'vitest/runtime'
      test('t', () => {
        const [global, window] = [{}, { $client: Object.assign(() => {}, { create: 1 }), me() { return this } }]
        populateGlobal(global, window, { bindFunctions: true })
        expect([global.$client.create, global.me() === window]).toEqual([1, true])
      })`,
  }))
