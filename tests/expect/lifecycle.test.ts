import { expect, test } from 'vitest'
import { configFile, expectPasses, runProject } from '../support/project.js'

test('assertions that outlive their line still decide their test', async () => {
  const run = await runProject({
    'a.test.js': `
      const later = value => new Promise(done => setTimeout(done, 10, value))
      test('soft', async () => { expect.soft(1).toBe(2); await expect.soft(later(3)).resolves.toBe(4); log('went on') })
      test('forgotten', () => { expect(later(1)).resolves.toBe(2) })
      test('forgotten and settled', async () => { expect(Promise.resolve(1)).resolves.toBe(2); await later() })
      test('forgotten but true', () => { expect(later(1)).resolves.toBe(1) })
      test('caught', async () => { await expect(later(1)).resolves.toBe(2).catch(() => {}) })
      test('forgotten poll', () => { expect.poll(() => 1).toBe(1) })
      test('too few', () => { expect.assertions(2); expect(1).toBe(1) })
      test('none', () => { expect.hasAssertions() })
      for (const n of [1, 2]) test.concurrent('own count ' + n, async ({ expect }) => { expect.assertions(1); expect(await later(n)).toBe(n) })`,
  })
  expect(run.log).toEqual(['went on'])
  expect(run.errors).toEqual({
    'soft': expect.stringMatching(/expected 1 to be 2[^]*expected 3 to be 4[^]*a\.test\.js:3:/),
    'forgotten': expect.stringMatching(/expected 1 to be 2[^]*a\.test\.js:4:/),
    'forgotten and settled': expect.stringContaining('expected 1 to be 2'),
    'forgotten poll': expect.stringContaining('expect.poll(assertion).toBe() was not awaited'),
    'too few': expect.stringContaining('expected number of assertions to be 2, but got 1'),
    'none': expect.stringContaining('expected any number of assertion, but got none'),
  })
  expect(run.output).toContain('`expect(actual).resolves.toBe(expected)` was not awaited')
  expect(run.report.unhandledErrors).toBeUndefined()
})

test('the options for assertions reach them', async () => {
  const run = await runProject({
    'vitest.config.js': configFile({
      expect: { requireAssertions: true, poll: { timeout: 1 } },
      chaiConfig: { truncateThreshold: 0 },
      diff: { aAnnotation: 'Wanted' },
    }),
    'a.test.js': `
      test('empty', () => {})
      test('long', () => { expect(['${'x'.repeat(60)}']).toEqual([]) })
      test('impatient', async () => { let n = 0; await expect.poll(() => ++n).toBe(10) })`,
  })
  expect(Object.keys(run.errors)).toEqual(['empty', 'long', 'impatient'])
  expect(run.errors.long).toContain('x'.repeat(60))
  expect(run.output).toContain('- Wanted')
})

test('nodes are compared, searched and printed as a page has them', () =>
  expectPasses(1, {
    'a.test.js': `// @vitest-${'environment'} happy-dom
    test('dom', () => {
      document.body.innerHTML = '<p class="a b"><i>x</i></p>'
      const p = document.querySelector('p')
      expect(p).toContain(p.firstChild)
      expect(p.classList).toContain('b')
      expect(p).toEqual(p.cloneNode(true))
      expect(p).not.toEqual(p.cloneNode(false))
      p.attachShadow({ mode: 'open' }).innerHTML = '<slot></slot>'
      expect(p).toMatchInlineSnapshot('\\n<p\\n  class="a b"\\n>\\n  #shadow-root\\n    <slot />\\n  <i>\\n    x\\n  </i>\\n</p>\\n')
    })`,
  }))
