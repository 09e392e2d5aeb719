import { expect, test } from 'vitest'
import { createProject } from '../support/project'

const CHECKS = `const is5 = __vitest_worker__.config.dialect.name === '5'
  const holds = check => { try { check(); return true } catch { return false } }
  const returning = value => { const spy = vi.fn(() => value); spy(); return spy }
  test('matchers', () => {
    expect(holds(() => expect(() => { throw new Error('full') }).toThrow(''))).toBe(is5)
    const [one, two] = [new Set([1]), new Set([2])]
    expect([
      holds(() => expect([one]).toContainEqual(two)),
      holds(() => expect({ one }).toHaveProperty('one', two)),
      holds(() => expect(one).toBeOneOf([two])),
      holds(() => expect(returning(one)).toHaveLastReturnedWith(two)),
      holds(() => expect(returning(1)).to.have.returned(2)),
      holds(() => expect(returning(1)).to.have.returned()),
      holds(() => expect({ a: { b: { x: 1, y: 2 } } }).toMatchObject({ a: expect.objectContaining({ b: { x: 1 } }) })),
    ]).toEqual(Array(7).fill(!is5))
    expect(holds(() => expect(() => expect(null).toHaveProperty('a')).toThrow('toHaveProperty'))).toBe(is5)
  })
  test('a custom matcher gets the testers of the comparison around it', () => {
    expect.extend({ same(actual, other) { return { pass: this.equals(actual, other, this.customTesters) } } })
    expect({ a: new (class A {})() }).toEqual({ a: expect.same({}) })
    expect({ a: new (class A {})() }).not.toStrictEqual({ a: expect.same({}) })
  })
  test('poll aborts its signal at the deadline', async () => {
    let given
    await expect(expect.poll(({ signal }) => (given = signal, 1), { timeout: 10 }).toBe(2)).rejects.toThrow('to be 2')
    expect(given.aborted).toBe(true)
  })
  test('a key\\rwith a return', () => expect(1).toMatchSnapshot())`

const OWN_FILE = `test('own', () => expect('a').toMatchFileSnapshot('__snapshots__/own.test.js.snap'))`

test.for([
  ['4', '5', 'a key\nwith'],
  ['5', '4', 'a key\\rwith'],
])('dialect %s compares its own way, and dialect %s opens its snapshots', async ([compat, other, key]) => {
  const project = createProject({ 'a.test.js': CHECKS, 'own.test.js': OWN_FILE })
  const { errors, report } = await project.run([`--compat=${compat}`])
  expect(errors).toEqual(compat === '5' ? { own: expect.stringContaining('cannot use the same path') } : {})
  expect(report.numPassedTests).toBe(compat === '5' ? 4 : 5)
  expect(project.read('__snapshots__/a.test.js.snap')).toContain(key)
  const again = await project.run([`--compat=${other}`, '--update=none', 'a.test'])
  expect([again.code, again.report.snapshot.matched], again.output).toEqual([0, 1])
})

test('a snapshot environment may hand over the snapshots as data', async () => {
  const { states } = await createProject({
    'vitest.config.js': `export default { test: { snapshotEnvironment: './store.js' } }`,
    'store.js': `import { VitestSnapshotEnvironment } from 'vitest/runtime'
      export default new (class extends VitestSnapshotEnvironment {
        async readSnapshotFileData() { return { 'same 1': '1', 'differs 1': '1' } }
      })()`,
    'a.test.js': `test('same', () => expect(1).toMatchSnapshot()); test('differs', () => expect(2).toMatchSnapshot())`,
  }).run()
  expect(states).toEqual({ same: 'passed', differs: 'failed' })
})
