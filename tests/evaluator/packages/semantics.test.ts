import fc from 'fast-check'
import { expect, test } from 'vitest'
import { createProject } from '../../support/project'

// Without a preload, which makes Tutti lenient about attributes.
const UNHOOKED = { env: { NODE_OPTIONS: '' } }

const PROBE = `export async function probe(names) {
  const results = {}
  for (const name of names) {
    globalThis.trace = []
    const describe = error => error.code ?? (error.message ? error.name : error)
    const outcome = await import('./' + name + '/main.js').then(({ result }) => ({ result }), error => ({ error: describe(error) }))
    await new Promise(done => setImmediate(done))
    results[name] = { ...outcome, trace }
  }
  return results
}`

/** Imports `main.js` of each graph as a package, in Node and in Tutti, and gives what happened in each. */
async function runInBoth(graphs) {
  const files = Object.entries(graphs).flatMap(([name, graph]) =>
    Object.entries(graph).map(([file, text]) => [`node_modules/graphs/${name}/${file}`, text]),
  )
  const write = file => `import { writeFileSync } from 'node:fs'
    import { probe } from 'graphs/probe.js'
    writeFileSync('${file}', JSON.stringify(await probe(${JSON.stringify(Object.keys(graphs))})))`
  const project = createProject({
    ...Object.fromEntries(files),
    'node_modules/graphs/package.json': '{ "type": "module" }',
    'node_modules/graphs/probe.js': PROBE,
    'native.js': write('node.json'),
    'a.test.js': `${write('tutti.json')}\ntest('loads', () => {})`,
  })
  // Node reports a CommonJS module that throws twice: to its importer, and as an unhandled rejection.
  const native = project.node(['--unhandled-rejections=none', 'native.js'], UNHOOKED)
  const ends = await Promise.all([native.ended, project.run([], UNHOOKED)])
  expect(ends).toMatchObject([{ code: 0 }, { code: 0 }])
  return { inNode: JSON.parse(project.read('node.json')), inTutti: JSON.parse(project.read('tutti.json')) }
}

const ATTEMPT = `const attempt = act => { try { return act() } catch (error) { return error.name } }\n`
const AB = { 'a.js': 'export const v = 1, a = 1', 'b.js': 'export const v = 2, b = 2' }
const RAN = { 'ran.js': `trace.push('ran')` }
const COUNTER = { 'counter.js': 'export let n = 0; export function count() { n++ }; export default count' }

/** Each graph, with the outcome that it has in Node. */
const CASES = {
  'text-of-functions': [
    {
      ...COUNTER,
      'main.js': `import tick, { n as $n, count } from './counter.js'; import * as all from './counter.js'
        export default function /* a */ (x) { return x /* b */ * 1/$n }
        import self from './main.js'
        class A { m() { tick(); return { count, all, u: import.meta.url, p: import('x') } } }
        export const result = [self, count, A, () => all.n].map(String)`,
    },
    {
      result: [
        'function /* a */ (x) { return x /* b */ * 1/$n }',
        'function count() { n++ }',
        `class A { m() { tick(); return { count, all, u: import.meta.url, p: import('x') } } }`,
        '() => all.n',
      ],
    },
  ],
  'text-of-to-string': [
    { 'main.js': 'export const result = String(Function.prototype.toString)' },
    { result: 'function toString() { [native code] }' },
  ],
  'eval': [
    {
      ...COUNTER,
      'main.js': `import { n, count } from './counter.js'; import * as all from './counter.js'
        const read = eval('() => [n, all.n]'); count()
        export const result = [read(), (n => eval('n'))('own'), all === await eval('import("./counter.js")')]`,
    },
    { result: [[1, 1], 'own', true] },
  ],
  'no-arguments': [{ 'main.js': 'export const result = typeof arguments' }, { result: 'undefined' }],
  'namespace': [
    {
      ...COUNTER,
      'main.js': `${ATTEMPT}import * as all from './counter.js'; all.count()
        const changes = [() => all.n = 5, () => all.other = 5, () => delete all.n, () => delete all?.n, () => [all.other] = [1],
          () => all = 1, () => Object.freeze(all), () => Object.defineProperty(all, 'n', { value: 5 })]
        export const result = [Object.getOwnPropertyDescriptor(all, 'n'), Object.keys(all), Object.isExtensible(all),
          all === await import('./counter.js'), [...new Set(changes.map(attempt))]]`,
    },
    {
      result: [
        { value: 1, writable: true, enumerable: true, configurable: false },
        ['count', 'default', 'n'],
        false,
        true,
        ['TypeError'],
      ],
    },
  ],
  'namespace-in-commonjs': [
    {
      ...COUNTER,
      'load.cjs': `module.exports = import('./counter.js')`,
      'main.js': `import * as all from './counter.js'; import loading from './load.cjs'
        export const result = all === await loading`,
    },
    { result: true },
  ],
  'read-too-early': [
    {
      'main.js': `${ATTEMPT}import * as self from './main.js'; export const result = attempt(() => Object.keys(self))`,
    },
    { result: 'ReferenceError' },
  ],
  'ambiguous-at-two-levels': [
    {
      ...AB,
      'both.js': `export * from './a.js'; export * from './b.js'`,
      'outer.js': `export * from './both.js'; export * from './a.js'`,
      'main.js': `import * as both from './both.js'; import * as outer from './outer.js'
        export const result = [both, outer].map(Object.keys)`,
    },
    {
      result: [
        ['a', 'b'],
        ['a', 'b', 'v'],
      ],
    },
  ],
  'a-star-that-leads-back': [
    {
      ...AB,
      'echo.js': `export { v } from './both.js'`,
      'both.js': `export * from './echo.js'; export * from './a.js'`,
      'main.js': `export { v as result } from './both.js'`,
    },
    { result: 1 },
  ],
  'two-imports-of-one-that-waits': [
    {
      'waits.js': `await new Promise(done => setTimeout(done, 20))`,
      'main.js': `export const result = []
        await Promise.all([1, 2].map(n => import('./waits.js').then(() => result.push(n))))`,
    },
    { result: [1, 2] },
  ],
  'one-variable-by-two-ways': [
    {
      ...AB,
      'again.js': `export { v } from './a.js'`,
      'both.js': `export * from './a.js'; export * from './again.js'`,
      'main.js': `export { v as result } from './both.js'`,
    },
    { result: 1 },
  ],
  ...Object.fromEntries(
    Object.entries({
      'an-ambiguous-name': [`import { v } from './both.js'`, 'SyntaxError'],
      'a-name-that-no-star-has': [`import { c } from './both.js'`, 'SyntaxError'],
      'a-re-export-in-a-circle': [`export { x } from './main.js'`, 'SyntaxError'],
      'a-name-that-commonjs-lacks': [`import { x } from './plain.cjs'`, 'SyntaxError'],
      'a-syntax-error': [`import './returns.js'`, 'SyntaxError'],
      'a-missing-file': [`import './absent.js'`, 'ERR_MODULE_NOT_FOUND'],
      'json-without-its-type': [`import './data.json'`, expect.stringMatching(/^ERR_IMPORT_.*MISSING$/)],
      'a-script-as-json': [`import './a.js' with { type: 'json' }`, expect.stringMatching(/^ERR_IMPORT_.*TYPE/)],
    }).map(([name, [line, error]]) => [
      `nothing-runs-with-${name}`,
      [
        {
          ...AB,
          ...RAN,
          'both.js': `export * from './a.js'; export * from './b.js'`,
          'plain.cjs': 'exports.y = 1',
          'returns.js': 'return',
          'data.json': '1',
          'main.js': `import './ran.js'\n${line}`,
        },
        { error },
      ],
    ]),
  ),
  'require-runs-nothing-that-awaits': [
    {
      ...RAN,
      'waits.js': `import './ran.js'; await 0`,
      'load.cjs': `require('./waits.js')`,
      'main.js': `import './load.cjs'`,
    },
    { error: 'ERR_REQUIRE_ASYNC_MODULE' },
  ],
  'require-in-a-cycle': [
    { 'load.cjs': `require('./main.js')`, 'main.js': `import './load.cjs'` },
    { error: 'ERR_REQUIRE_CYCLE_MODULE' },
  ],
}

test('packages behave as in Node where compiling them could show', async () => {
  const part = pick => Object.fromEntries(Object.entries(CASES).map(([name, parts]) => [name, pick(parts)]))
  const expected = part(([, outcome]) => ({ ...outcome, trace: [] }))
  expect(await runInBoth(part(([graph]) => graph))).toEqual({ inNode: expected, inTutti: expected })
})

const SIZE = 7

function moduleText(self, { imports, awaits, throws }) {
  const steps = Array.from({ length: awaits }, (_, step) => `await 0; trace.push('${self}.${step}')`)
  const lines = [...imports.map(to => `import './m${to}.js'`), `trace.push('${self}')`, ...steps]
  return [...lines, throws ? `throw 'from ${self}'` : ''].join('\n')
}

test.for([
  ['cycles', fc.constant(false), (_self, to) => to],
  ['failures', fc.nat(7).map(n => n === 0), (self, to) => (to > self ? to : [])],
])('random graphs with top-level await and %s run in the order of Node', async ([, throws, linkTo]) => {
  const shape = fc.record({
    imports: fc.array(fc.nat(SIZE - 1), { minLength: 1, maxLength: 4 }),
    awaits: fc.constantFrom(0, 0, 1, 2, 3),
    throws,
  })
  const samples = fc.sample(fc.array(shape, { minLength: SIZE, maxLength: SIZE }), { seed: 20261226, numRuns: 80 })
  const filesOf = shapes =>
    shapes.map(({ imports, ...rest }, self) => [
      `m${self}.js`,
      moduleText(self, { ...rest, imports: imports.flatMap(to => linkTo(self, to)) }),
    ])
  const graphs = samples.map((shapes, n) => [
    `g${n}`,
    { ...Object.fromEntries(filesOf(shapes)), 'main.js': `import './m0.js'; import './m1.js'` },
  ])
  const { inNode, inTutti } = await runInBoth(Object.fromEntries(graphs))
  expect(inTutti).toEqual(inNode)
})

test('a package that Vite has to transform still runs before its next sibling', async () => {
  const run = await createProject({
    'node_modules/loose/package.json': '{ "main": "index.js" }',
    'node_modules/loose/index.js': `log('loose'); export {}`,
    'node_modules/user/package.json': '{ "type": "module", "main": "index.js" }',
    'node_modules/user/index.js': `import './waits.js'; import 'loose'; import './next.js'; log('user')`,
    'node_modules/user/waits.js': `await 0`,
    'node_modules/user/next.js': `log('next')`,
    'a.test.js': `test('t', () => Promise.all([import('user'), import('user')]).then(() => log('done')))`,
  }).run()
  expect(run.log).toEqual(['loose', 'next', 'user', 'done'])
})
