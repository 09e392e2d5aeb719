import { runInThisContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { compileModule } from '../../src/evaluator/compile/compile-module'
import { Definition } from '../../src/evaluator/definition'
import { Evaluator } from '../../src/evaluator/evaluator'
import { ImportTimer } from '../../src/evaluator/import-timer'
import { Positions } from '../../src/evaluator/positions'

function evaluate(files, timer = new ImportTimer(() => 0), rules = 'source') {
  return new Evaluator(
    {
      resolve: specifier => specifier,
      fetch(id) {
        if (typeof files[id] !== 'string') return { exports: files[id] }
        const compiled = compileModule(files[id], id, rules)
        return new Definition({
          id,
          file: id,
          rules,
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

describe.for(['source', 'package'])('a valid %s runs', rules => {
  const okOf = async files => (await evaluate(files, undefined, rules)).ok
  const times = (count, text) => Array.from({ length: count }, (_, n) => text(n))

  test.for([
    ['an update before a bracket', 'n++\n(() => {})()'],
    ['an update in a declaration before an array', 'const before = n++\n[0].at(0)'],
    ['an arrow function before a template', 'n = () => {}\n`text`; n = 1'],
    ['an update in a field', 'new class { a = n++\n["b"]() {} }'],
    ['a loop before else', 'if (true) for (n of [0]) n++\nelse;'],
    ['what would open a comment in a script', 'let two = 2; n = +(0<!--two) + two'],
  ])('with %s', async ([, body]) => {
    const main = `import { n, change } from 'dep'; change(); export const ok = n`
    expect(await okOf({ main, dep: `export let n = 0\nexport function change() {\n${body}\n}` })).toBe(1)
  })

  test.for([
    ['a default export that ends in an update', 'export let n = 0\nexport default () => n++\n[0].at(0)'],
    ['a byte order mark before a hashbang', '\uFEFF#!/usr/bin/env node'],
    ['assert in place of with', `import 'dep' assert { type: 'json' }`],
    ['a line that starts with assert', `const assert = () => {}\nimport 'dep'\nassert()`],
    ['a star in a comment of a default function', 'export default function // a * b\n() {}'],
    ['an import as the target of a pattern', `import { x } from 'dep'; () => ({ x = 1 } = {})`],
    ['an import called __proto__', `import { x as __proto__ } from 'dep'; Object.values({ __proto__ })[0].toFixed()`],
    ['a sum of 50,000 terms', times(50_000, () => 'globalThis.x').join(' + ')],
    ['a chain of 2,000 calls', `''${'.trim()'.repeat(2000)}`],
    ['1,000 branches', times(1000, n => `if (globalThis.x === ${n}) {}`).join(' else ')],
  ])('with %s', async ([, text]) => {
    expect(await okOf({ main: `${text}\nexport const ok = true`, dep: { x: 1 } })).toBe(true)
  })

  test.for([
    ['imports', next => `import { ok as inner } from '${next}'; export const ok = inner`],
    ['re-exports', next => `export { ok } from '${next}'`],
    ['stars', next => `export * from '${next}'`],
    ['imports that lead back', next => `import 'main'; export { ok } from '${next}'`],
  ])('through a chain of 5,000 %s', async ([, textOf]) => {
    const chain = Object.fromEntries(times(5000, n => [n, textOf(n + 1)]))
    expect(await okOf({ ...chain, main: textOf(0), 5000: 'export const ok = await true' })).toBe(true)
  })
})

test('operators keep their precedence, and a name that is declared twice is found among many', async () => {
  expect(await evaluate({ main: 'export const ok = 20 - 2 * (1 + 2) ** 2 / 3 - 4 || 0' })).toHaveProperty('ok', 10)
  const many = Array.from({ length: 200 }, (_, n) => `let v${n};`).join('')
  expect(() => compileModule(`${many} var v7`, 'a.js', 'source')).toThrow("Identifier 'v7' has already been declared")
})
