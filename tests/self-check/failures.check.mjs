// Tutti runs its own tests, so a runner that passed everything would vouch for itself. Node's runner checks that it
// does not.
import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { test } from 'node:test'

const bin = resolve(import.meta.dirname, '../../bin/tutti.js')

function run(t, text) {
  const root = mkdtempSync(join(tmpdir(), 'tutti-check-'))
  t.after(() => rmSync(root, { recursive: true, force: true }))
  writeFileSync(join(root, 'a.test.js'), text)
  const { status, stdout, stderr } = spawnSync(process.execPath, [bin, 'run', '--globals'], {
    cwd: root,
    encoding: 'utf8',
    env: { PATH: process.env.PATH, NO_COLOR: '1' },
  })
  return { status, output: stdout + stderr }
}

test('a passing test exits with 0', t => {
  const { status, output } = run(t, `test('t', () => expect([1]).toEqual([1]))`)
  assert.equal(status, 0, output)
  assert.match(output, /Tests +1 passed/)
})

const FAILURES = {
  'a wrong toBe': [`test('t', () => expect(1).toBe(2))`, /expected 1 to be 2/],
  'a wrong toEqual': [`test('t', () => expect({ a: [1] }).toEqual({ a: [2] }))`, /to deeply equal/],
  'a wrong toMatchObject': [`test('t', () => expect({ a: 1 }).toMatchObject({ a: 2 }))`, /to match object/],
  'a wrong toMatch': [`test('t', () => expect('a').toMatch(/b/))`, /to match/],
  'a wrong toContain': [`test('t', () => expect('a').toContain('b'))`, /to contain/],
  'a wrong negation': [`test('t', () => expect(1).not.toBe(1))`, /not to be/],
  'a missing throw': [`test('t', () => expect(() => {}).toThrow())`, /to throw/],
  'a late rejection': [`test('t', async () => { await null; throw new Error('late') })`, /late/],
  'a failing hook': [`afterAll(() => { throw new Error('hook') }); test('t', () => {})`, /hook/],
  'a file that throws': [`throw new Error('loading')`, /loading/],
}

for (const [name, [text, message]] of Object.entries(FAILURES)) {
  test(`${name} exits with 1`, t => {
    const { status, output } = run(t, text)
    assert.equal(status, 1, output)
    assert.match(output, message)
  })
}
