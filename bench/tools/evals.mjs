// Both score a plain function, so no model is called.
import { vitestRun } from './project.mjs'

export const evalite = {
  name: 'evalite',
  package: 'evalite',
  packages: { evalite: '0.19.0' },
  majors: [4],
  files: () => ({
    'evalite.config.ts': `import { defineConfig } from 'evalite/config'
import { createInMemoryStorage } from 'evalite/in-memory-storage'
export default defineConfig({ storage: () => createInMemoryStorage() })`,
    'shout.eval.ts': `import { evalite } from 'evalite'
evalite('shout', {
  data: [{ input: 'a', expected: 'A' }, { input: 'b', expected: 'C' }],
  task: async input => input.toUpperCase(),
  scorers: [{ name: 'same', scorer: ({ output, expected }) => Number(output === expected) }],
})`,
  }),
  checks: {
    'scores and a threshold': {
      async run(project) {
        const code = await project.run('evalite', ['run', '--threshold=80', '--outputPath=results.json'])
        const results = project.json('results.json').evals.flatMap(one => one.results)
        return { code, scores: Object.fromEntries(results.map(({ output, averageScore }) => [output, averageScore])) }
      },
      shows: ({ code, scores }) => code === 1 && scores.A === 1 && scores.B === 0,
    },
  },
}

export const vitestEvals = {
  name: 'vitest-evals',
  package: 'vitest-evals',
  packages: { 'vitest-evals': '0.16.1' },
  majors: [4],
  files: () => ({
    'shout.test.ts': `import { createHarness, createJudge, describeEval } from 'vitest-evals'
const harness = createHarness({
  name: 'shout',
  run: async ({ input }) => {
    const output = input.toUpperCase()
    return { output, usage: {}, events: [{ type: 'message', role: 'assistant', content: output }] }
  },
})
const judge = createJudge('IsA', ({ output }) => ({ score: Number(output === 'A') }))
describeEval('shout', { harness, judges: [judge], judgeThreshold: 0.5 }, it => {
  it('is judged right', ({ run }) => run('a'))
  it('is judged wrong', ({ run }) => run('b'))
})`,
  }),
  checks: { 'judged runs': vitestRun('--reporter=vitest-evals/reporter') },
}
