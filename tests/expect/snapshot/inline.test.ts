import { expect, test } from 'vitest'
import { writeInlineSnapshots } from '../../../src/expect/snapshot/inline.js'

/** Writes a snapshot into the call that begins at the `^`. */
function write(marked, argument, snapshot = '1') {
  const before = marked.slice(0, marked.indexOf('^')).split('\n')
  const frame = { file: 'a.ts', method: '', line: before.length, column: before.at(-1).length + 1 }
  return writeInlineSnapshots(marked.replace('^', ''), [{ frame, matcherName: 'snap', snapshot, argument }])
}

test.for([
  ['x.^snap()', 0, 'x.snap(`1`)'],
  ['x.^snap(/* ) */ "old", `hint`)', 0, 'x.snap(/* ) */ `1`, `hint`)'],
  [
    'x.^snap({ a: m(/[)/]"/), b: `${f(`)`)}`, c: 4 / 2 },)',
    1,
    'x.snap({ a: m(/[)/]"/), b: `${f(`)`)}`, c: 4 / 2 }, `1`,)',
  ],
  ['x^.rejects // snap()\n  .snap<Map<A, () => B>>()', 0, 'x.rejects // snap()\n  .snap<Map<A, () => B>>(`1`)'],
  ['x.^snap(3, `old`)', 'last', 'x.snap(3, `1`)'],
  ['x.^snap("option")', 'new', 'x.snap("option", `1`)'],
])('%s', ([source, argument, written]) => {
  expect(write(source, argument)).toBe(written)
})

test('several lines take the indentation and the line endings of the file', () => {
  expect(write('a\r\n\tx.^snap()\r\n', 0, '[\n\n  `,\n]')).toBe(
    'a\r\n\tx.snap(`\r\n\t\t[\r\n\r\n\t\t  \\`,\r\n\t\t]\r\n\t`)\r\n',
  )
})

test('a call that is no longer there is not guessed at', () => {
  expect(() => write('x.^other(); y.snap()', 0)).toThrow('there is no call of snap at a.ts:1:3')
})
