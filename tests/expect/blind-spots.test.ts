import { expect, test } from 'vitest'
import { browserConfig, browserTest } from '../support/browser'
import { configFile, createProject, runProject } from '../support/project'

const HEAD = `import { createSecretKey } from 'node:crypto'
class Money { #cents; constructor(cents) { this.#cents = cents } get cents() { return this.#cents } }
class Labelled extends Money { label = 'same' }
class Secret { #value; constructor(value) { this.#value = value } is(value) { return this.#value === value } }
const KEY = Symbol('key'), TARGETS = [{}, [1], [2]]
const throwing = value => () => { throw value }
const spyOf = value => { const spy = vi.fn(() => value); spy(value); return spy }
expect.extend({ toBeLate: async () => ({ pass: true }), toPassLate: () => ({ pass: Promise.resolve(false) }) })`

/** Runs each assertion on a line of its own, by default and then strictly. It `passes`, `warns` or `fails`. */
async function outcomesOf(assertions, args = []) {
  const lines = assertions.map((text, index) => `test('${index}', async () => { ${text} })`)
  const project = createProject({ 'a.test.js': [HEAD, ...lines].join('\n') })
  const firstLine = HEAD.split('\n').length + 1
  const outcomeIn = ({ states, output }, index) => {
    if (states[index] !== 'passed') return 'fails'
    return output.match(`Warning: \\w+ at \\S+a.test.js:${firstLine + index}:`) ? 'warns' : 'passes'
  }
  const runs = [await project.run(args), await project.run([...args, '--expect.strict'])]
  return assertions.map((text, index) => ({ text, outcomes: runs.map(run => outcomeIn(run, index)).join() }))
}

const allBut = (results, ...allowed) => results.filter(({ outcomes }) => !allowed.includes(outcomes))

const MATCHERS = [
  'expect(a).toEqual(b)',
  'expect(a).toStrictEqual(b)',
  'expect([a]).toContainEqual(b)',
  `expect({ a }).toHaveProperty('a', b)`,
  'expect(a).toBeOneOf([b])',
  'expect(spyOf(a)).toHaveReturnedWith(b)',
  'expect(spyOf(a)).toHaveBeenCalledWith(b)',
  'expect({ a }).toMatchObject({ a: b })',
  'expect(a).toEqual(expect.objectContaining(b))',
  'expect([a]).toEqual(expect.arrayContaining([b]))',
]

/** Each is a value that depends on `n`. */
const COMPARABLE = [
  'new Set([n])',
  'new Set([{ a: 1 }, { a: n }])',
  'new Map([[1, { n }]])',
  '(set => set.add({ set }))(new Set([n]))',
  'Uint8Array.of(n).buffer',
  'new Uint8Array(new SharedArrayBuffer(1)).fill(n).buffer',
  'new DataView(Uint8Array.of(n).buffer)',
  'Object.assign(Uint8Array.of(1), { n })',
  'new Date(n)',
  'Object.assign(new Date(0), { n })',
  'Object.assign(new Map(), { n })',
  'new RegExp(n)',
  `new URL('http://a.test/' + n)`,
  'new URLSearchParams({ n })',
  'new Headers({ n })',
  'new Response(null, { status: 200 + n })',
  'new Error(n)',
  'Object(n)',
  'Object(Symbol.for(n))',
  'new WeakRef(TARGETS[n])',
  `new Intl.NumberFormat('en', { minimumFractionDigits: n })`,
  `new Intl.Locale(n === 1 ? 'de' : 'en')`,
  'createSecretKey(Buffer.of(n))',
  'new File([], n, { lastModified: 0 })',
  '({ [KEY]: n })',
  'new Money(n)',
  'new Labelled(n)',
]

const SEALED = [
  'Promise.resolve(n)',
  'new WeakMap([[TARGETS[0], n]])',
  'new Blob([n])',
  '(async function* () { yield n })()',
  'new Secret(n)',
]

const withEveryMatcher = (values, second) =>
  values.flatMap(value => MATCHERS.map(matcher => `const make = n => ${value}, a = make(1), b = ${second}; ${matcher}`))

test('no matcher passes values that differ without a warning, or with expect.strict', async () => {
  const results = await outcomesOf(withEveryMatcher([...COMPARABLE, ...SEALED], 'make(2)'))
  expect(allBut(results, 'warns,fails', 'fails,fails')).toEqual([])
})

test('every matcher passes equal values without a word', async () => {
  const results = await outcomesOf([...withEveryMatcher(COMPARABLE, 'make(1)'), ...withEveryMatcher(SEALED, 'a')])
  expect(allBut(results, 'passes,passes')).toEqual([])
})

test.for(['jsdom', 'happy-dom'])('the blobs and nodes of %s are told apart, and equal ones pass', async environment => {
  const values = [`new Blob(['a' + n])`, `Object.assign(document.createElement('p'), { id: n })`]
  const [different, equal] = ['make(2)', 'make(1)'].map(second =>
    values.map(value => `const make = n => ${value}; expect({ a: make(1) }).toMatchObject({ a: ${second} })`),
  )
  const results = await outcomesOf([...different, ...equal], [`--environment=${environment}`])
  expect(allBut(results.slice(0, 2), 'warns,fails', 'fails,fails')).toEqual([])
  expect(allBut(results.slice(2), 'passes,passes')).toEqual([])
})

test('an assertion that cannot fail passes with a warning, and fails with expect.strict', async () => {
  const results = await outcomesOf([
    'expect([new Set([1])]).toContainEqual(new Set([2]))',
    'expect(Uint8Array.of(1).buffer).toEqual(Uint8Array.of(2).buffer)',
    'expect({ a: /a/ }).toMatchObject({ a: /b/ })',
    `expect({ a: 'tea' }).toMatchObject({ a: /coffee/ })`,
    'expect({ a: { b: 1 } }).toMatchObject({ a: Promise.resolve({ b: 1 }) })',
    'expect({ a: undefined }).toMatchObject({ a: {} })',
    'expect({ [KEY]: 1 }).toMatchObject({ [KEY]: 2 })',
    `expect({ a: new Error('m') }).toHaveProperty('a', new Error('m', { cause: 1 }))`,
    'expect(undefined).toEqual(expect.objectContaining({}))',
    'expect(undefined).toEqual(expect.arrayContaining([]))',
    'expect(null).toEqual(expect.any(Object))',
    'expect(1).toBeOneOf([])',
    'expect(1).toSatisfy(async () => false)',
    'expect(1).toPassLate()',
    'expect(1).toEqual(expect.not.toBeLate())',
    `expect(throwing(undefined)).toThrow('text')`,
    'expect(throwing(0)).toThrow(/text/)',
    'expect(throwing(null)).to.throw(TypeError)',
    `await expect(Promise.reject()).rejects.toThrow('text')`,
    'await expect.poll(() => /a/, { timeout: 1 }).toMatchObject(/b/)',
    'expect.soft(/a/).toMatchObject(/b/)',
    'expect(undefined).toThrow(TypeError)',
    'expect(async () => {}).not.toThrow()',
    `expect('text').toMatch(undefined)`,
    `expect('text').not.toContain(/text/)`,
    `expect({ a: 1 }).not.toContain('a')`,
    'expect(new Map([[1, 2]])).not.toContain(1)',
    'expect(Promise.resolve([1])).not.toContainEqual(1)',
    'expect(null).toBeCloseTo(0)',
    `expect([]).not.toBeTypeOf('array')`,
    'expect(spyOf(1)).toHaveBeenCalled(2)',
    'expect(spyOf(1)).to.have.returned(2)',
    'expect(spyOf(1)).not.toHaveBeenNthCalledWith(0, 1)',
    `expect(spyOf(1)).not.toHaveBeenCalledTimes('1')`,
  ])
  expect(allBut(results, 'warns,fails')).toEqual([])
})

test('an assertion that is right gets no warning for what it tried on the way', async () => {
  const results = await outcomesOf([
    'expect([new Set([1]), new Set([2])]).toContainEqual(new Set([2]))',
    'expect([{ a: new Set([1]), b: 1 }]).not.toContainEqual({ a: new Set([2]), b: 2 })',
    'expect(new Set([{ a: 1 }, { a: 2 }])).toEqual(new Set([expect.any(Object), { a: 1 }]))',
    'expect({ a: { b: 1 } }).toMatchObject({ a: {} })',
    'expect({ a: { cents: 1 } }).toMatchObject({ a: new Money(1) })',
    'expect(throwing(undefined)).toThrow()',
    'expect(spyOf(1)).to.have.returned(1)',
    'const word = /late/g; for (const n of [1, 2]) expect(throwing(new Error("late"))).toThrow(word)',
  ])
  expect(allBut(results, 'passes,passes')).toEqual([])
})

test('a warning comes once, and the look that finds it has no effect that a test could see', async () => {
  const run = await runProject({
    'a.test.js': `test('t', () => {
      const [warn, effect, numbers] = [vi.spyOn(console, 'warn'), vi.fn(), [1].values()]
      class Lazy { #id = 1; label = 'same'; get id() { return this.#id } get costly() { return effect() } }
      expect(new Lazy()).toEqual(new Lazy())
      for (const n of [2, 3]) expect([numbers]).toContainEqual([n].values())
      expect([warn.mock.calls, effect.mock.calls, [...numbers]]).toEqual([[], [], [1]])
    })`,
  })
  expect([run.code, run.output.match(/Warning: /g)]).toEqual([0, ['Warning: ']])
})

test('expect.strict can be set in the config, and its failure says what Vitest does not see', async () => {
  const { errors } = await runProject({
    'vitest.config.js': configFile({ expect: { strict: true } }),
    'a.test.js': `test('t', () => expect([new Set([1])]).toContainEqual(new Set([2])))`,
  })
  expect(errors.t).toContain('it does not compare the contents of Set objects, and these differ')
})

test('custom testers reach the items of typed arrays', async () => {
  const { states } = await runProject({
    'a.test.js': `expect.addEqualityTesters([(a, b) => typeof a === 'number' ? Math.abs(a - b) < 0.01 : undefined])
      test('near', () => expect(Float64Array.of(2.001)).toStrictEqual(Float64Array.of(2)))
      test('far', () => expect(Float64Array.of(3)).toEqual(Float64Array.of(2)))`,
  })
  expect(states).toEqual({ near: 'passed', far: 'failed' })
})

browserTest('in Browser Mode too, it warns by default and fails with expect.strict', async () => {
  const project = createProject({
    'vitest.config.js': browserConfig(),
    'a.test.ts': `type Unused = 1\n\ntest('t', () => expect({ a: new Headers({ n: '1' }) }).toHaveProperty('a', new Headers()))`,
  })
  const [byDefault, strict] = [await project.run(), await project.run(['--expect.strict'])]
  expect(byDefault.output).toMatch(/Warning: toHaveProperty at \S*a\.test\.ts:3:56 /)
  expect([byDefault.states, strict.states]).toEqual([{ t: 'passed' }, { t: 'failed' }])
})
