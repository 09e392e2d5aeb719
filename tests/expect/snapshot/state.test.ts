import { expect, test } from 'vitest'
import { createProject } from '../../support/project.js'

const SNAP = '__snapshots__/a.test.js.snap'
const stored = (...entries) =>
  `// Vitest Snapshot v1, https://vitest.dev/guide/snapshot.html\n\n${entries.map(([key, value]) => `exports[\`${key}\`] = \`${value}\`;\n`).join('\n')}`

test('an update drops what is obsolete, keeps what a failed test never reached, and keeps the line endings', async () => {
  const windows = text => `\uFEFF${text.replaceAll('\n', '\r\n')}`
  const project = createProject({
    [SNAP]: windows(stored(['broken > hint 1', 1], ['changed 1', 1], ['removed 1', 1])),
    'a.test.js': `
      test('broken', () => { throw new Error('early') })
      let attempt = 0
      test('changed', { retry: 1 }, () => { expect(++attempt * 10).toMatchSnapshot(); expect(attempt).toBe(2) })`,
  })
  const { report } = await project.run(['-u'])
  expect(report.snapshot).toMatchObject({ updated: 1, added: 0, unchecked: 1 })
  expect(project.read(SNAP)).toBe(windows(stored(['broken > hint 1', 1], ['changed 1', 20])))
})

test('a damaged file fails its tests and is left alone, until an update replaces it', async () => {
  const damaged = `${stored(['a 1', 1])}<<<<<<< HEAD\n`
  const project = createProject({ [SNAP]: damaged, 'a.test.js': `test('a', () => expect(1).toMatchSnapshot())` })
  expect((await project.run()).errors['a.test.js']).toContain('is damaged at line 4')
  expect(project.read(SNAP)).toBe(damaged)
  expect([(await project.run(['-u'])).code, project.read(SNAP)]).toEqual([0, stored(['a 1', 1])])
})

test('custom matchers write snapshots where they are called', async () => {
  const source = (inline, pattern) => `import { Snapshots } from 'vitest'
    const digits = { name: 'digits', capture: String, render: String, parseExpected: text => new RegExp(text), match: (text, pattern) => ({ pass: pattern.test(text) }) }
    expect.extend({
      toBeginAs(text, length, snapshot) { return Snapshots.toMatchInlineSnapshot.call(this, text.slice(0, length), snapshot) },
      toShoutAs(text) { return Snapshots.toMatchSnapshot.call(this, text.toUpperCase()) },
      toFit(value, snapshot) { return Snapshots.toMatchDomainInlineSnapshot.call(this, digits, value, snapshot) },
    })
    test('custom', () => { expect('kettle').toBeginAs(3${inline}); expect('hot').toShoutAs(); expect(42).toFit('[0-9]+'); expect(7).toFit(${pattern}) })
    test('two values', () => { for (const n of [1, 2]) expect(n).toMatchInlineSnapshot() })
    test('too deep', () => expect(Array.from({ length: 1e5 }).reduce(inner => [inner], 0)).toMatchSnapshot())`
  const project = createProject({ 'a.test.js': source('', '') })
  expect((await project.run()).errors).toEqual({
    'two values': expect.stringContaining('with different snapshots cannot be called at the same location'),
    'too deep': expect.stringContaining('too large or too deeply nested for a snapshot'),
  })
  expect([project.read('a.test.js'), project.read(SNAP)]).toEqual([
    source(', `"ket"`', '`7`'),
    stored(['custom 2', '"HOT"']),
  ])
})

test('a suite without a name is no part of a key, and a carriage return in a name makes nothing obsolete', async () => {
  const project = createProject({
    [SNAP]: stored(['inner 1', 1], ['two\r\nlines 1', 2]),
    'a.test.js': `describe('', () => test('inner', () => expect(1).toMatchSnapshot())); test('two\\r\\nlines', () => expect(2).toMatchSnapshot())`,
  })
  const { code, report } = await project.run([], { env: { CI: '1' } })
  expect([code, report.snapshot.matched]).toEqual([0, 2])
})

test.for([
  ['none', 1, [['changed 1', 1]]],
  [
    'new',
    1,
    [
      ['added 1', 3],
      ['changed 1', 1],
    ],
  ],
  [
    'false',
    1,
    [
      ['added 1', 3],
      ['changed 1', 1],
    ],
  ],
  [
    '1',
    0,
    [
      ['added 1', 3],
      ['changed 1', 2],
    ],
  ],
])('UPDATE_SNAPSHOT=%s writes only what it asks for', async ([UPDATE_SNAPSHOT, code, entries]) => {
  const project = createProject({
    [SNAP]: stored(['changed 1', 1]),
    'a.test.js': `test('changed', () => expect(2).toMatchSnapshot()); test('added', () => expect(3).toMatchSnapshot())`,
  })
  const run = await project.run([], { env: { UPDATE_SNAPSHOT } })
  expect([run.code, project.read(SNAP)]).toEqual([code, stored(...entries)])
})
