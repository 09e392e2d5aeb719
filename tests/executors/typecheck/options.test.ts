import { expect, test } from 'vitest'
import { passingFiles } from '../../support/embed.js'
import { createProject } from '../../support/project.js'

// Without the types of the runner and with the smallest library, the checker takes a fraction of its usual time.
const typed = {
  ...passingFiles('plain'),
  'tsconfig.json': JSON.stringify({ compilerOptions: { strict: true, skipLibCheck: true, lib: ['es5'], types: [] } }),
  'globals.d.ts': 'declare const test: any, log: any',
  'a.test-d.ts': `export {}\nlog('executed')\ntest('typed', () => {})`,
}

test('type tests are checked beside the others or alone, only on request, and are never executed', async () => {
  const project = createProject(typed)
  const outcome = (...args) => project.run(args).then(({ code, states, log }) => [code, states, log])
  expect(await outcome()).toEqual([0, { plain: 'passed' }, []])
  expect(await outcome('--typecheck')).toEqual([0, { plain: 'passed', typed: 'passed' }, []])
  expect(await outcome('--typecheck.only')).toEqual([0, { typed: 'passed' }, []])
})

test('an error in a source fails the run but no test, unless it is ignored or outside the chosen tsconfig', async () => {
  const project = createProject({
    ...typed,
    'tsconfig.types.json':
      '{ // only the type tests\n "extends": "./tsconfig.json", "include": ["*.test-d.ts", "*.d.ts"] }',
    'stray.ts': `\nexport const count: number = 'many'`,
  })
  const run = (...args) => project.run(['--typecheck.only', ...args])
  const states = { typed: 'passed' }
  expect(await run()).toMatchObject({ code: 1, states, output: expect.stringContaining('stray.ts:2:14') })
  expect(await run('--typecheck.ignoreSourceErrors')).toMatchObject({ code: 0, states })
  expect(await run('--typecheck.tsconfig=tsconfig.types.json')).toMatchObject({ code: 0, states })
})
