import { expect, test } from 'vitest'
import { writeInlineSnapshots } from '../../../src/expect/snapshot/inline.js'
import { configFile, runProject } from '../../support/project'

const CALL = /\^/

/** Writes a snapshot into the call that began at the `^` when it ran. By now the file may hold something else. */
function write(
  marked,
  argument,
  snapshot = '1',
  current = marked.replace(CALL, ''),
  versions = [marked.replace(CALL, '')],
) {
  const before = marked.slice(0, marked.search(CALL)).split('\n')
  const frame = { file: 'a.ts', method: '', line: before.length, column: before.at(-1).length + 1 }
  return writeInlineSnapshots(current, [{ frame, matcherName: 'snap', snapshot, argument }], versions)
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
  expect(() => write('x.^other(); y.snap()', 0)).toThrow('at a.ts:1:3: there is no call of snap')
})

test.for([
  ['a.snap()\nb.^snap()\nc.snap(`c`)', 'a.snap(`\n  x.snap()\n`)\nb.snap()\nc.snap(`c`)', 'b.snap(`1`)\nc.snap(`c`)'],
  [
    'a.toMatchInlineSnapshot({}); b.^snap(`old`)',
    'a.toMatchInlineSnapshot({}, `a`); b.snap(`old`)',
    '`a`); b.snap(`1`)',
  ],
  ['a.snap(); b.^snap()', 'a.snap(`a`); b.snap(`1`)', '`a`); b.snap(`1`)'],
])('the call is found again after snapshots were written into %j', ([ran, current, ending]) => {
  expect(write(ran, 0, '1', current).slice(-ending.length)).toBe(ending)
})

test.for([
  ['calls have changed places', 'b.snap()\na.snap()', 'the file has changed since it was loaded'],
  ['a line has been added', '\na.snap()\nb.snap()', 'the file has changed since it was loaded'],
  ['the call has got another snapshot', 'a.snap()\nb.snap(`2`)', 'another test has meanwhile written a different'],
])('nothing is written when %s', ([, current, message]) => {
  expect(() => write('a.snap()\nb.^snap()', 0, '1', current)).toThrow(message)
})

test('nothing is written when two versions ran, or when an unknown one ran with another snapshot', () => {
  expect(() => write('b.^snap()', 0, '1', 'b.snap()', ['a.snap()', 'b.snap()'])).toThrow('the file has changed')
  expect(() => write('b.^snap()', 0, '1', 'c.snap(`kept`)', [])).toThrow('the file has changed')
})

test('files and projects that share a helper each write their own call', async () => {
  const helper = ([a, b]) => `export const a = (): void => expect({ a: 1 }).toMatchInlineSnapshot(${a})
export const kept = () => expect(0).toMatchInlineSnapshot('KEPT')
export const b = () => expect({ b: 1 }).toMatchInlineSnapshot(${b})`
  const run = await runProject({
    'vitest.config.js': configFile({ maxWorkers: 1, projects: [{ test: { name: 'x' } }, { test: { name: 'y' } }] }),
    'helper.ts': helper(['', '']),
    'a.test.js': `import { a } from './helper'; test('a', a)`,
    'b.test.js': `import { b } from './helper'; test('b', b)`,
  })
  const written = helper(['a', 'b'].map(key => `\`\n  {\n    "${key}": 1,\n  }\n\``))
  expect([run.code, run.project.read('helper.ts')], run.output).toEqual([0, written])
})

test('a file that is edited while it runs fails, and keeps the edit', async () => {
  const text = `import fs from 'node:fs'
test('t', () => {
  expect(1).toMatchInlineSnapshot()
  fs.writeFileSync('a.test.js', fs.readFileSync('a.test.js', 'utf8').replace('expect(1)', 'expect(2)'))
})`
  const run = await runProject({ 'a.test.js': text })
  expect(run.errors['a.test.js']).toContain('a.test.js:3:13: the file has changed since it was loaded')
  expect([run.code, run.project.read('a.test.js')]).toEqual([1, text.replace('expect(1)', 'expect(2)')])
})
