import { runInThisContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { compileModule } from '../../src/evaluator/compile/compile-module'
import { Definition } from '../../src/evaluator/definition'
import { Evaluator } from '../../src/evaluator/evaluator'
import { ImportTimer } from '../../src/evaluator/import-timer'
import { Positions } from '../../src/evaluator/positions'

function evaluate(files, timer = new ImportTimer(() => 0)) {
  return new Evaluator(
    {
      resolve: specifier => specifier,
      fetch(id) {
        if (typeof files[id] !== 'string') return { exports: files[id] }
        const compiled = compileModule(files[id], id, 'source')
        return new Definition({
          id,
          file: id,
          rules: 'source',
          compiled,
          run: runInThisContext(compiled.code),
          target: index => compiled.imports[index].specifier,
        })
      },
      importMeta: ({ id }) => ({ url: id }),
      createRequire: () => undefined,
    },
    timer,
    { interopDefault: true },
  ).import('main')
}

describe('a name that hides an import is left alone', () => {
  test.for([
    ['a parameter', `(x => x)('own')`],
    ['a default that reads the import', `((a = x) => { var x = 'own'; return a === 'imported' && x })()`],
    ['a var below its use', `(() => { x = 'own'; { var x }; return x })()`],
    ['a function below its use', `(() => { return x(); function x() { return 'own' } })()`],
    ['a function expression', `(function x() { return typeof x === 'function' && 'own' })()`],
    ['a class expression', `(class x { static v = typeof x === 'function' && 'own' }).v`],
    ['a catch clause', `(() => { try { throw { x: 'own' } } catch ({ x }) { return x } })()`],
    ['a loop', `(() => { for (const [x] of [['own']]) return x })()`],
    ['a switch', `(() => { switch (x) { default: let x = 'own'; return x } })()`],
    ['a label and a key', `(() => { x: for (;;) break x; return { x: 'own' }.x })()`],
  ])('%s', async ([, expression]) => {
    expect(
      await evaluate({
        main: `import { x } from 'dep'; export default [${expression}, x, { x }.x]`,
        dep: { x: 'imported' },
      }),
    ).toHaveProperty('default', ['own', 'imported', 'imported'])
  })
})

test('a line that starts with an imported call does not continue the line before', async () => {
  const calls = []
  await evaluate({
    main: 'import { f } from "dep"\nconst a = 1\nf(a)\nf`b`\nif (a) f(3)\nelse f(4)\nswitch (a) { case 1: a\nf(5) }',
    dep: { f: value => calls.push(String(value)) },
  })
  expect(calls).toEqual(['1', 'b', '3', '5'])
})

test.for([
  'export default function () {}',
  'export default async function* () {}',
  'export default class {}',
  'export default () => {}',
  'export /* a */ default (function () {});',
  'export default class extends Object {}\n[1].at(0)',
])('`%s` is called "default"', async main => {
  expect((await evaluate({ main })).default.name).toBe('default')
})

test('exports that never change are plain values, and the rest stay live', async () => {
  const main = await evaluate({
    main: 'export const a = 1; export var b; b = 2; export let c = 0, d = 0; export default () => c = d += 1',
  })
  const kinds = ['a', 'b', 'c'].map(name => 'value' in Object.getOwnPropertyDescriptor(main, name))
  expect([kinds, main.default(), main.b, main.c, main.d]).toEqual([[true, true, false], 1, 2, 1, 1])
})

test('an export that eval assigns to stays live', async () => {
  const main = await evaluate({ main: `export let n = 0; export const bump = () => eval('n++')` })
  main.bump()
  expect(main.n).toBe(1)
})

test('a cycle that resumes after a wait does not wait for itself', async () => {
  const main = await evaluate({
    main: `import 'slow'; import { b } from 'b'; export const a = () => b`,
    slow: 'await null',
    b: `import { a } from 'main'; export const b = 'b'`,
  })
  expect(main.a()).toBe('b')
})

test('positions lead back through rewritten and hoisted code', () => {
  const source = `import { a, b } from 'dep'\nconst c = a(b) + MARK1\n  vi.mock('dep', () => {\n  b; MARK2\n}); MARK3`
  const compiled = compileModule(source, 'file.js', 'source')
  const positions = new Positions('file.js', compiled, '{ damaged')
  const found = ['MARK1', 'MARK2', 'MARK3']
    .map(mark => positions.originalAt(compiled.code.indexOf(mark)))
    .map(({ line, column }) => [line, column])
  expect(found).toEqual([
    [2, 17],
    [4, 5],
    [5, 4],
  ])
})

test('self times add up to the whole, also while imports overlap', async () => {
  let time = 0
  const timer = new ImportTimer(() => time)
  const clock = { spend: amount => (time += amount) }
  const waits = name => `import { spend } from 'clock'; import '${name}'; spend(10); await null; await null; spend(7)`
  await evaluate(
    {
      clock,
      main: `import { spend } from 'clock'; spend(1); await Promise.all([import('a'), import('b')])`,
      a: waits('shared'),
      b: waits('shared'),
      shared: waits('main'),
    },
    timer,
  )
  const durations = timer.take(Infinity)
  expect(durations.reduce((sum, { selfTime }) => sum + selfTime, 0)).toBeCloseTo(52)
  expect(durations[0]).toMatchObject({ file: 'main', totalTime: 52, selfTime: 1 })
})

test('no time goes to a module that has ended', async () => {
  let time = 0
  const timer = new ImportTimer(() => time++)
  await evaluate({ main: `import 'a'`, a: `import 'b'`, b: '' }, timer)
  const spans = timer.take(Infinity)
  expect(spans.map(({ selfTime }, index) => selfTime + (spans[index + 1]?.totalTime ?? 0))).toEqual(
    spans.map(({ totalTime }) => totalTime),
  )
})
