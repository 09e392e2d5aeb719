import { statSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject, runProject } from '../support/project.js'

test('paths may hold spaces, accents, brackets, quotes, dollars, % and #', async () => {
  const names = ['two words', 'naïve 日本語 😀', '[id]', '(group) {a,b}', `it's $1 & +@`, '100%', 'a%20b', 'c#', '#1']
  const project = createProject({})
  for (const name of names) {
    project.write(`${name}/url.ts`, 'export const url: string = import.meta.url')
    project.write(
      `${name}/${name}.test.ts`,
      `import { fileURLToPath } from 'node:url'
      import { url } from './url'
      test('here', () => { expect(fileURLToPath(url)).toBe(require('path').join(import.meta.dirname, 'url.ts')); expect(1).toMatchSnapshot() })`,
    )
  }
  for (const counted of ['added', 'matched']) {
    const { errors, report } = await project.run()
    expect([errors, report.snapshot[counted]]).toEqual([{}, names.length])
  }
  expect(names.filter(name => project.exists(`${name}/__snapshots__/${name}.test.ts.snap`))).toEqual(names)
})

test('sources and snapshots may have CRLF and a byte order mark', async () => {
  const windows = text => `\uFEFF${text.replaceAll('\n', '\r\n')}`
  const source = windows(`import data from './data.json'
test('stored', () => { expect(data).toMatchSnapshot() })
test('located', () => { throw new Error('here') })
test('inline', () => { expect(data.a).toMatchInlineSnapshot() })`)
  const run = await runProject({
    'package.json': windows('{ "type": "module" }\n'),
    'data.json': windows('{ "a": 1 }\n'),
    '__snapshots__/a.test.ts.snap': windows('// Vitest Snapshot v1\n\nexports[`stored 1`] = `\n{\n  "a": 1,\n}\n`;\n'),
    'a.test.ts': source,
  })
  expect([run.errors, run.report.snapshot.matched]).toEqual([{ located: expect.stringContaining('a.test.ts:3:31') }, 1])
  expect(run.project.read('a.test.ts')).toBe(source.replace('InlineSnapshot()', 'InlineSnapshot(`1`)'))
})

test('a syntax error is located, and fails each file that imports it and no other', async () => {
  const run = await runProject({
    'broken.ts': 'type A = 1\n\nexport const a: A = = 1\n',
    'a.test.js': `import './broken.ts'`,
    'b.test.js': `import './broken.ts'`,
    'c.test.js': `test('sound', () => {})`,
  })
  expect([Object.keys(run.errors).sort(), run.states]).toEqual([['a.test.js', 'b.test.js'], { sound: 'passed' }])
  expect(run.output).toMatch(/broken\.ts:3:2[01]/)
})

test('a snapshot file is replaced, never rewritten in place, so that a killed run cannot leave half of it', async () => {
  const path = '__snapshots__/a.test.js.snap'
  const project = createProject({
    'a.test.js': `test('t', () => expect(2).toMatchSnapshot())`,
    [path]: '// Vitest Snapshot v1\n\nexports[`t 1`] = `1`;\n',
  })
  const before = statSync(project.path(path)).ino
  await project.run(['--update'])
  expect(project.read(path)).toContain('= `2`')
  expect(statSync(project.path(path)).ino).not.toBe(before)
})
