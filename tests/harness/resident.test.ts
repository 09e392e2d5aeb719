import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { expectPasses } from '../support/project'

const src = resolve(import.meta.dirname, '../../src')

// Each piece of changeable state at the top of a module, by why the next file cannot see it.
const ACCOUNTED_FOR = {
  'replaced for each file': ['current', 'host', 'replaced', 'run', 'workerLifetime'],
  'emptied by dispose()': ['globals', 'installed', 'patches', 'restorers', 'variables'],
  'cleared by forgetFile()': ['callCount', 'callers', 'profiles', 'runningCount', 'snapshotClient', 'states'],
  'audited': ['customTesters'],
  'the same for every file': ['utils'],
}

test('the harness has no state that is not accounted for', () => {
  const names = ['runner', 'expect', 'mock', 'harness'].flatMap(folder =>
    readdirSync(join(src, folder), { recursive: true })
      .filter(path => path.endsWith('.ts'))
      .flatMap(path => [
        ...readFileSync(join(src, folder, path), 'utf8').matchAll(
          /^(?:export )?(?:let (\w+)|const ([a-z]\w*).* = (?:new (?!Weak)|\[\]$|\{\}$))/gm,
        ),
      ])
      .map(([, variable, container]) => variable ?? container),
  )
  expect([...new Set(names)].sort()).toEqual(Object.values(ACCOUNTED_FOR).flat().sort())
})

test('what a file does to the harness does not reach the next, which runs in the same worker', async () => {
  const file = `import * as chai from 'chai'
    import * as api from 'vitest'
    test('t', () => {
      log(process.pid)
      const spy = vi.fn()
      spy()
      expect([test.skip.mine, expect.not.mine, expect.getState().mine, chai.assert.mine, 'mine' in expect(1), chai.config.showDiff, spy.mock.invocationCallOrder])
        .toEqual([undefined, undefined, undefined, undefined, false, true, [1]])
      expect(expect([1]).to.include(1)).toBeDefined()
      test.skip.mine = expect.not.mine = chai.assert.mine = 1
      expect.setState({ mine: 1 })
      chai.config.showDiff = false
      chai.use(({ Assertion }) => {
        Assertion.addMethod('mine', () => {})
        Assertion.overwriteChainableMethod('include', () => () => { throw new Error('overwritten') }, original => original)
      })
      expect(api.chai.Assertion).toBe(chai.Assertion)
    })`
  const { log } = await expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, ['--maxWorkers=1'])
  expect(log[0]).toBe(log[1])
})
