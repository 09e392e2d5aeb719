import { stripVTControlCharacters } from 'node:util'
import { expect, test } from 'vitest'
import { codeFrame } from '../../src/api/printing/code-frame.js'
import { truncate } from '../../src/api/printing/layout.js'
import { retirementLine } from '../../src/reporters/terminal/retirements.js'
import { createProject } from '../support/project.js'

test('a cut line counts wide characters twice, and still closes its colours', () => {
  expect(truncate('\x1B[31m日本語のテスト\x1B[39m', 8)).toBe('\x1B[31m日本語\x1B[39m…')
})

test('a code frame scrolls to a position far to the right', () => {
  const file = createProject({ 'a.js': `${'x'.repeat(500)}fault()` }).path('a.js')
  const [source, mark] = codeFrame({ file, method: '', line: 1, column: 501 }, 60).map(stripVTControlCharacters)
  expect([source.length <= 60, source.slice(mark.indexOf('^'))]).toEqual([true, 'fault()'])
})

test('retirements are named when most files have one, however long those files take', () => {
  const file = (startTime, retirement) => ({
    name: 'a.js',
    worker: { slot: 1, startTime, endTime: startTime + 9700, retirement },
  })
  const [first, second, third] = [0, 10_000, 19_700]
  expect(retirementLine([file(first, 'an addon'), file(second)])).toContain('replacing 1 worker')
  expect(retirementLine([file(first, 'an addon'), file(second), file(third)])).toBeUndefined()
})

test('retirements are named only when the wait for a new worker was noticeable', () => {
  const file = (name, startTime, retirement) => ({
    name,
    worker: { slot: 1, startTime, endTime: startTime + 100, retirement },
  })
  expect(retirementLine([file('a.js', 0, 'froze Array'), file('b.js', 110), file('c.js', 210, 'last')])).toBeUndefined()
  expect(retirementLine([file('b.js', 500), file('a.js', 0, 'froze Array')])).toBe(
    '400ms went to replacing 1 worker after a.js (froze Array)',
  )
})
