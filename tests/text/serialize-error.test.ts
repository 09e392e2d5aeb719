import fc from 'fast-check'
import { expect, test } from 'vitest'
import { processError } from '../../src/text/process-error.js'
import { serializeError } from '../../src/text/serialize-error.js'

function expectPlain(error) {
  expect(typeof error.message).toBe('string')
  expect(JSON.parse(JSON.stringify(structuredClone(error))).message).toBe(error.message)
}

test('whatever is thrown becomes data that a clone and JSON accept', () => {
  const anything = fc.anything({
    withBigInt: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withNullPrototype: true,
    withBoxedValues: true,
  })
  fc.assert(
    fc.property(anything, anything, (thrown, other) => {
      expectPlain(processError(thrown))
      expectPlain(
        processError(
          Object.assign(new Error('x', { cause: thrown }), { actual: thrown, expected: other, message: other }),
        ),
      )
    }),
    { seed: 3, numRuns: 300 },
  )
})

test('values that resist being read do not throw', () => {
  const { proxy, revoke } = Proxy.revocable({}, {})
  revoke()
  const endless = () => ({
    get next() {
      return endless()
    },
    get other() {
      return endless()
    },
  })
  const hostile = new Proxy(
    {},
    {
      get() {
        throw 1
      },
      ownKeys() {
        throw 1
      },
      getPrototypeOf() {
        throw 1
      },
    },
  )
  for (const thrown of [proxy, hostile, endless(), Symbol('s'), () => {}, new Error('x', { cause: proxy })])
    expectPlain(processError(thrown))
})

test('an error keeps its fields, its causes and its parts', () => {
  const error = Object.assign(new AggregateError([new RangeError('part')], 'whole', { cause: new TypeError('root') }), {
    code: 7n,
  })
  error.self = error
  expect(serializeError(error)).toMatchObject({
    name: 'AggregateError',
    message: 'whole',
    stack: error.stack,
    code: '7n',
    self: '[Circular]',
    cause: { name: 'TypeError' },
    errors: [{ message: 'part' }],
  })
})

test('a cause gets its own diff', () => {
  const { cause } = processError(
    new Error('outer', { cause: Object.assign(new Error('inner'), { actual: [1], expected: [2] }) }),
  )
  expect(cause).toMatchObject({ actual: '[\n  1,\n]', expected: '[\n  2,\n]', diff: expect.stringContaining('-   2,') })
})

test('a huge message is cut in the middle, so the frames stay', () => {
  const { stack } = serializeError(new Error('x'.repeat(5e6)))
  expect([
    stack.length < 2.1e6,
    stack.includes('characters left out'),
    stack.includes('serialize-error.test.ts'),
  ]).toEqual([true, true, true])
})
