import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { compareKeys, parseSnapshotFile, printSnapshotFile } from '../../../src/expect/snapshot/file-format.js'

const seeded = { seed: 5, numRuns: 500 }
const piece = fc.oneof(
  fc.constantFrom('`', '\\', '${', '}', '$', '\n', '`;\n', 'exports[', '//', '\\u', '"'),
  fc.string({ unit: 'grapheme', maxLength: 3 }),
)
const text = fc.array(piece).map(pieces => pieces.join(''))

test('what is written is read back, as JavaScript would read it', () => {
  fc.assert(
    fc.property(
      fc.dictionary(
        text.map(key => `${key} 1`),
        text,
      ),
      data => {
        const file = printSnapshotFile(data, '// header')
        expect(parseSnapshotFile(file, 'a.snap')).toEqual(data)
        expect(runInNewContext(`${file}; exports`, { exports: {} })).toEqual(data)
      },
    ),
    seeded,
  )
})

test('a damaged file is read, or refused by name and line', () => {
  const sound = printSnapshotFile({ 'a 1': '\n{\n  "`": 1,\n}\n', 'b 1': '2' }, '// header')
  fc.assert(
    fc.property(fc.nat(sound.length), fc.nat(20), text, (at, cut, inserted) => {
      let outcome
      try {
        outcome = typeof parseSnapshotFile(sound.slice(0, at) + inserted + sound.slice(at + cut), 'a.snap')
      } catch (error) {
        outcome = error.message
      }
      expect(outcome).toMatch(/^object$|^The snapshot file a\.snap is damaged at line \d+/)
    }),
    seeded,
  )
})

test('other quotes, comments and escapes are understood, and nothing is run', () => {
  expect(
    parseSnapshotFile(
      '\uFEFF/* old */ exports["a 1"] = \'\\u00e9\\n\'\r\nexports[`__proto__`] = `${boom()}`',
      'a.snap',
    ),
  ).toEqual({ 'a 1': 'é\n', ['__proto__']: '${boom()}' })
})

test('keys sort by their numbers, with punctuation first and capitals before small letters', () => {
  const sorted = ['_ 1', '-a 1', 'B 1', 'a > b 1', 'a 2', 'a 10', 'a0 1', 'é 1']
  expect(sorted.toReversed().sort(compareKeys)).toEqual(sorted)
})
