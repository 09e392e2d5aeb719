import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseKeys } from '../../src/page/input/key-syntax.js'

const press = (key, more) => ({ kind: 'press', key, repeat: 1, hold: false, ...more })

test.each([
  ['a🙂', [press('a'), press('🙂')]],
  ['{enter}[KeyQ]\n', [press('Enter'), press('KeyQ'), press('Enter')]],
  ['{Shift>}{/Shift}', [press('Shift', { hold: true }), { kind: 'release', key: 'Shift' }]],
  ['{a>3}{a>2/}', [press('a', { repeat: 3, hold: true }), press('a', { repeat: 2 })]],
  ['{\\}}{/}{>}}]', [press('}'), press('/'), press('>'), press('}'), press(']')]],
])('%j is read as keys', (text, strokes) => {
  expect(parseKeys(text)).toEqual(strokes)
})

test.each(['{Enter', 'a[', '{}'])('%j is refused, with its position', text => {
  expect(() => parseKeys(text)).toThrow(`from position ${text.search(/[{[]/)}`)
})

test('any text types itself once its opening brackets are doubled', () => {
  fc.assert(
    fc.property(fc.string(), text => {
      expect(
        parseKeys(text.replace(/[{[]/g, '$&$&'))
          .map(({ key }) => key)
          .join(''),
      ).toBe(text)
    }),
    { seed: 9 },
  )
})
