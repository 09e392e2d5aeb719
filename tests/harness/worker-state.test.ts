import { test } from 'vitest'
import { expectPasses } from '../support/project'

test("a worker's state and its runner tell of defines, waits for the host and a cancellation", () =>
  expectPasses(2, {
    'vitest.config.js': `export default { define: { 'import.meta.flavour': '"mint"' } }`,
    'late.js': `export default 1`,
    'a.test.js': `import { TestRunner } from 'vitest'
      const state = __vitest_worker__
      await import(/* @vite-ignore */ './late' + '.js')
      test('state', ({ task }) => {
        expect([state.metaDefines, state.ctx.metaEnv.MODE]).toEqual([{ flavour: 'mint' }, 'test'])
        expect(task.file.collectFetchDuration).toBeGreaterThan(0)
        expect([task.file.setupFetchDuration, state.durations.fetch]).toEqual([0, task.file.collectFetchDuration])
        expect(TestRunner.createFileTask(task.file.filepath, state.config.root, undefined).id).toBe(task.file.id)
      })
      test('cancellation', ({ onTestFinished }) => {
        const heard = []
        state.onCancel(reason => heard.push(reason))
        state.onCancel(() => heard.push('removed'))()
        onTestFinished(async () => {
          await new TestRunner(state.config).cancel('enough')
          expect(heard).toEqual(['enough'])
        })
      })`,
  }))
