import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseStack, userFrames } from '../../src/text/stack.js'

const seeded = { seed: 41, numRuns: 500 }

test.for([
  ['    at add (/app/sum.ts:3:9)', ['add', '/app/sum.ts', 3, 9]],
  ['    at /app/(group) [id]/a.ts:1:2', ['', '/app/(group) [id]/a.ts', 1, 2]],
  [
    '    at async Cart.total [as sum] (file:///app/two%20words/(x)/a.ts?v=1:10:4)',
    ['Cart.total [as sum]', '/app/two words/(x)/a.ts', 10, 4],
  ],
  ['    at new Cart (C:\\app\\cart.ts:7:1)', ['new Cart', 'C:/app/cart.ts', 7, 1]],
  ['    at file:///C:/app/100%/a.js:1:1', ['', 'C:/app/100%/a.js', 1, 1]],
  ['    at eval (eval at run (/app/a.js:5:6), <anonymous>:1:1)', ['eval', '/app/a.js', 5, 6]],
  ['click@http://localhost:5173/a.ts:8:20', ['click', 'http://localhost:5173/a.ts', 8, 20]],
])('reads %s', ([text, [method, file, line, column]]) => {
  expect(parseStack(`Error: x\n${text}\n    at Array.map (<anonymous>)`)).toEqual([{ method, file, line, column }])
})

test('a frame that is printed and parsed again is the same frame', () => {
  const file = fc
    .array(fc.stringMatching(/^[\w$@ .:()[\]é-]{1,12}$/), { minLength: 1, maxLength: 4 })
    .map(parts => `/${parts.join('/')}.ts`)
  const frame = fc.record({
    method: fc.stringMatching(/^(?:[A-Z][\w$.]{0,10})?$/),
    file,
    line: fc.nat(1e6),
    column: fc.nat(1e6),
  })
  fc.assert(
    fc.property(fc.array(frame), frames => {
      const lines = frames.map(
        ({ method, file, line, column }) =>
          `    at ${method ? `${method} (${file}:${line}:${column})` : `${file}:${line}:${column}`}`,
      )
      expect(parseStack(['Error: x', ...lines].join('\n'))).toEqual(frames)
    }),
    seeded,
  )
})

test('any text gives only well-formed frames', () => {
  const pieces = fc.array(
    fc.oneof(
      fc.constantFrom('    at ', '(', ')', ' (', ':', ':1:2', '\n', '@', 'file://', '%', 'eval at '),
      fc.string({ unit: 'binary' }),
    ),
  )
  fc.assert(
    fc.property(pieces, parts => {
      for (const { line, column, file } of parseStack(parts.join('')))
        expect([Number.isInteger(line), Number.isInteger(column), typeof file]).toEqual([true, true, 'string'])
    }),
    seeded,
  )
  expect(parseStack(`    at ${'(:1'.repeat(1e6)}`)).toEqual([])
})

test("the frames of Node, of libraries, of a helper and of a quoted trace are not the user's", () => {
  const message = 'child failed:\n    at /other/child.js:1:1'
  const stack = [
    `Error: ${message}`,
    'at check (/app/helper.ts:1:1)',
    'at __VITEST_HELPER__ (/app/x.js:1:1)',
    'at /app/a.test.ts:2:2',
    'at /app/node_modules/chai/index.js:3:3',
    'at /app/noise.ts:4:4',
    'at run (node:internal/timers:5:5)',
  ].join('\n')
  expect(userFrames({ message, stack }, (_, frame) => !frame.file.includes('noise')).map(frame => frame.file)).toEqual([
    '/app/a.test.ts',
  ])
})
