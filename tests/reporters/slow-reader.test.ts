import { PassThrough } from 'node:stream'
import { expect, test } from 'vitest'
import { writeUnlessBehind } from '../../src/reporters/slow-reader'
import { runProject } from '../support/project'

test('output is dropped, with one note, while a reader is behind', async () => {
  const stream = new PassThrough({ encoding: 'utf8' })
  stream.cork()
  for (const text of ['one ', 'two ', 'lost ', 'lost too ']) writeUnlessBehind(stream, text, 5)
  stream.uncork()
  writeUnlessBehind(stream, 'three', 5)
  stream.end()
  expect((await stream.toArray()).join('')).toMatch(/^one two \[Console output is dropped[^[]*\]\nthree$/)
})

test('a file that floods the console is cut off, and passes', async () => {
  const run = await runProject({
    'a.test.js': `test('floods', () => { for (let i = 0; i < 140; i++) console.log('x'.repeat(2 ** 20)) }, 0)`,
    'vitest.config.js': `export default { test: { onConsoleLog(text) { log(Math.round(text.length / 2 ** 20) + text.slice(-60).replace(/^x*\\n/, ' ').trimEnd()); return false } } }`,
  })
  expect([run.code, run.log[0]]).toEqual([0, expect.stringMatching(/^128.*128 MB/)])
})
