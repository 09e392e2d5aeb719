import { stripVTControlCharacters } from 'node:util'
import { expect, test, vi } from 'vitest'

/** The message of an assertion that must fail. */
async function failureOf(assertion) {
  try {
    await assertion()
  } catch (error) {
    return stripVTControlCharacters(error.message)
  }
  throw new Error(`It passed: ${assertion}`)
}

function overflow() {
  throw new RangeError('tank is full')
}

const pump = vi.fn(litres => litres * 10).mockName('pump')
const gauge = vi.fn(async () => 'low').mockName('gauge')
pump(1)
pump(2)
await gauge()

const positive = {
  '~standard': { validate: value => (value > 0 ? { value } : { issues: [{ message: 'not positive' }] }) },
}

// Each row: an assertion that holds, one that does not, and the start of its message.
const rows = [
  [
    () => expect('a').toBe('a'),
    () => expect([]).toBe([]),
    'expected [] to be [] // Object.is equality\n\nIf it should pass with deep equality, replace "toBe" with "toStrictEqual"',
  ],
  [
    () => expect({ a: undefined }).toEqual({}),
    () => expect({ a: undefined }, 'note').toStrictEqual({}),
    'note: expected { a: undefined } to strictly equal {}',
  ],
  [
    () => expect(new Error('a', { cause: 1 })).toEqual(new Error('a')),
    () => expect(new Error('a')).toEqual(new TypeError('a')),
    'expected Error: a to deeply equal TypeError: a',
  ],
  [() => expect(1).toBeTruthy(), () => expect(0).not.toBeFalsy(), 'expected +0 to not be falsy'],
  [() => expect(null).toBeNullable(), () => expect(null).not.toBeDefined(), 'expected null to be undefined'],
  [() => expect(Number.NaN).toBeNaN(), () => expect(null).not.toBeNull(), 'expected null not to be null'],
  [() => expect(1).toBeTypeOf('number'), () => expect([]).toBeInstanceOf(Set), 'expected [] to be an instance of Set'],
  [
    () => expect(5n).toBeGreaterThan(4),
    () => expect(4).not.toBeLessThanOrEqual(4),
    'expected 4 to be not less than or equal to 4',
  ],
  [
    () => expect(-Infinity).toBeCloseTo(-Infinity),
    () => expect(3).toBeCloseTo(2, 0),
    'expected 3 to be close to 2, received difference is 1, but expected 0.5',
  ],
  [() => expect('tank').toMatch(/an/g), () => expect('tank').not.toMatch('an'), "expected 'tank' not to match 'an'"],
  [() => expect(new Set('ab')).toContain('a'), () => expect([{}]).toContain({}), 'expected [ {} ] to include {}'],
  [
    () => expect([{}]).toContainEqual({}),
    () => expect(new Map()).toHaveLength(1),
    'expected Map{} to have a size of 1 but got +0',
  ],
  [
    () => expect({ a: [{ 'b.c': 1 }] }).toHaveProperty(['a', 0, 'b.c'], 1),
    () => expect({ a: 1 }).toHaveProperty('a.b'),
    'expected { a: 1 } to have property "a.b"',
  ],
  [
    () => expect([{ a: 1, b: 2 }]).toMatchObject([{ a: 1 }]),
    () => expect({ a: 1, b: 2 }).toMatchObject({ a: 3 }),
    'expected { a: 1, b: 2 } to match object { a: 3 }\n(1 matching property omitted',
  ],
  [
    () => expect([1]).toBeOneOf(new Set([[1]])),
    () => expect(1).toSatisfy(n => n > 1, 'above one'),
    'expect(received).toSatisfy()\n\nExpected value to satisfy:\nabove one',
  ],
  [
    () => expect(overflow).toThrow('full'),
    () => expect(overflow).toThrow(''),
    'expected [Function overflow] to throw error matching /^$/',
  ],
  [
    () => expect(overflow).toThrow(RangeError),
    () => expect(() => {}).toThrow(Error),
    "expected function to throw an error, but it didn't",
  ],
  [
    () =>
      expect(() => {
        throw 4
      }).toThrow(4),
    () => expect(overflow).toThrow(expect.any(TypeError)),
    'expected error to match asymmetric matcher',
  ],
  [
    () => expect(async () => overflow()).rejects.toThrow(/tank/),
    () => expect(Promise.resolve(2)).rejects.toBe(2),
    'promise resolved "2" instead of rejecting',
  ],
  [
    () => expect(Promise.resolve([1])).resolves.to.have.length(1),
    () => expect(Promise.resolve(1)).resolves.to.be.true,
    'expected 1 to be true',
  ],
  [
    () => expect(Promise.resolve(1)).resolves.not.toThrow(),
    () => expect(1).resolves,
    "You must provide a Promise to expect() when using .resolves, not 'number'.",
  ],
  [
    () => expect(pump).toHaveBeenCalledWith(2),
    () => expect(pump).toHaveBeenCalledWith(3),
    'expected "pump" to be called with arguments: [ 3 ]\n\nReceived:\n\n  1st pump call:\n\n  [\n-   3,\n+   1,',
  ],
  [
    () => expect(pump).toHaveBeenNthCalledWith(2, 2),
    () => expect(pump).toHaveBeenLastCalledWith(1),
    'expected last "pump" call to have been called with [ 1 ]',
  ],
  [
    () => expect(pump).to.have.been.calledTwice,
    () => expect(pump).to.have.been.calledOnceWith(1),
    'expected "pump" to be called once with arguments: [ 1 ]',
  ],
  [
    () => expect(gauge).toHaveBeenCalledAfter(pump),
    () => expect(gauge).toHaveBeenCalledBefore(pump),
    'expected "gauge" to have been called before "pump"',
  ],
  [
    () => expect(pump).toHaveNthReturnedWith(1, 10),
    () => expect(pump).toHaveReturnedTimes(3),
    'expected "pump" to be successfully called 3 times',
  ],
  [
    () => expect(gauge).toHaveResolvedWith('low'),
    () => expect(gauge).toHaveLastResolvedWith('high'),
    'expected last "gauge" call to resolve \'high\'',
  ],
  [
    () => expect(gauge).toHaveBeenCalledOnce(),
    () => expect(overflow).toHaveBeenCalled(),
    '[Function overflow] is not a spy or a call to a spy!',
  ],
  [
    () => expect({ a: [1, 2] }).toEqual({ a: expect.arrayContaining([2]) }),
    () => expect(['a']).toEqual([expect.not.stringMatching(/a/)]),
    "expected [ 'a' ] to deeply equal [ StringNotMatching /a/ ]",
  ],
  [
    () => expect(1.001).toEqual(expect.closeTo(1)),
    () => expect(() => {}).toEqual(expect.any(Object)),
    'expected [Function] to deeply equal Any<Object>',
  ],
  [
    () => expect(1).toEqual(expect.schemaMatching(positive)),
    () => expect(-1).toEqual(expect.schemaMatching(positive)),
    'expected -1 to deeply equal SchemaMatching',
  ],
  [() => expect.assert(1), () => expect.unreachable('here'), 'expected "here" not to be reached'],
  [
    () => expect(1).to.equal(1),
    () => expect(1).toBeTruty(),
    'Invalid Chai property: toBeTruty. Did you mean "toBeTruthy"?',
  ],
]

test.for(rows.map(([holds, fails, message]) => ({ holds, fails, message })))(
  '$message',
  async ({ holds, fails, message }) => {
    await holds()
    const failure = await failureOf(fails)
    // Plain JavaScript decides, so that a broken matcher cannot vouch for itself.
    if (!failure.startsWith(message)) throw new Error(`The message was: ${failure}`)
  },
)

test('a custom matcher sees the assertion, the test and the testers, and nests in expected values', async ({
  task,
}) => {
  let seen
  expect.addEqualityTesters([(a, b) => (a?.litres && b?.gallons ? a.litres === b.gallons * 4 : undefined)])
  expect.extend({
    toHold(received, wanted) {
      seen = { isNot: this.isNot, promise: this.promise, name: this.currentTestName, path: this.testPath }
      return {
        pass: this.equals(received, wanted, this.customTesters),
        message: () => this.utils.matcherHint('toHold', 'tank', 'amount', this),
      }
    },
  })
  expect([{ litres: 8 }]).toEqual([expect.toHold({ gallons: 2 })])
  expect(await failureOf(() => expect(Promise.resolve({ litres: 4 })).resolves.not.toHold({ gallons: 1 }))).toBe(
    'expect(tank).resolves.not.toHold(amount)',
  )
  expect(seen).toEqual({ isNot: true, promise: 'resolves', name: task.name, path: task.file.filepath })
})

test('poll keeps to the real clock, and moves a fake one along', async ({ onTestFinished }) => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  let isDone = false
  setTimeout(() => (isDone = true), 15)
  await expect.poll(() => isDone, { interval: 5, timeout: 30_000 }).toBe(true)
  expect(await failureOf(() => expect.poll(() => 1, { timeout: 10, message: 'level' }).toBe(2))).toBe(
    'level: expected 1 to be 2 // Object.is equality',
  )
})

test.for([
  ['toContainEqual', (actual, expected) => expect([actual]).toContainEqual(expected)],
  ['toHaveProperty', (actual, expected) => expect({ actual }).toHaveProperty('actual', expected)],
  ['toBeOneOf', (actual, expected) => expect(actual).toBeOneOf([expected])],
  [
    'toHaveReturnedWith',
    (actual, expected) => {
      const give = vi.fn(() => actual)
      give()
      expect(give).toHaveReturnedWith(expected)
    },
  ],
])('%s compares bytes, whatever class holds them', ([, assertEqual]) => {
  assertEqual(Buffer.from([1]), Uint8Array.of(1))
  expect(() => assertEqual(Buffer.from([1]), Uint8Array.of(2))).toThrow()
})

test('toHaveProperty asks for the cause that the error has', () => {
  expect({ error: new Error('a', { cause: 1 }) }).not.toHaveProperty('error', new Error('a'))
})

test('toHaveLength takes a length that is text', () => {
  expect([1]).toHaveLength('1')
  expect([1]).not.toHaveLength('2')
})

test('toHaveProperty refuses an empty path, which every value would have', () => {
  expect(() => expect({}).toHaveProperty([])).toThrow('at least one key')
})
