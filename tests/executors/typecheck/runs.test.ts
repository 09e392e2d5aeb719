import { chmodSync } from 'node:fs'
import { expect, test } from 'vitest'
import { bin, configFile, createProject } from '../../support/project.js'

// Without Vitest's types and with the smallest library, the checker takes a fraction of its usual time.
const typed = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: { strict: true, skipLibCheck: true, lib: ['es5'], types: [] },
    exclude: ['outside'],
  }),
  'globals.d.ts': 'declare const test: any, describe: any',
}
const WRONG = `const n: number = ''`
const until = read => expect.poll(read, { timeout: 40_000, interval: 20 })

test('each error goes to the innermost test, suite or file around it', async () => {
  const run = await createProject({
    ...typed,
    'a.test-d.ts': `export {}
      test('right', () => {}); test('wrong on the same line', () => { ${WRONG} })
      test('holds only types', () => {
        type Missing = Nowhere
      })
      describe('group', () => {
        test('before the error', () => {})
        ${WRONG}
      })
      test.skip('skipped', () => { ${WRONG} })
      test.fails('fails as it should', () => { ${WRONG} })
      test.fails('should have failed', () => {})`,
    'bare.test-d.ts': 'export const n: number = 1',
    'top.test-d.ts': `export ${WRONG}`,
    'source.ts': `export ${WRONG}`,
    'outside/b.test-d.ts': 'export {}',
  }).run(['--typecheck'])
  expect(run.states).toEqual({
    'right': 'passed',
    'wrong on the same line': 'failed',
    'holds only types': 'failed',
    'group > before the error': 'passed',
    'skipped': 'skipped',
    'fails as it should': 'passed',
    'should have failed': 'failed',
  })
  expect(run.errors['holds only types']).toMatch(/^TypeCheckError: Cannot find name 'Nowhere'.\n.*a\.test-d\.ts:4:24$/)
  expect(run.output).toMatch(/FAIL {2}a\.test-d\.ts > group\nTypeCheckError/)
  expect(run.output).toMatch(/Unhandled Source Error.*\n.*\n ❯ source\.ts:1:14/)
  expect(run.output).toMatch(
    /Test Files {2}2 failed \| 2 passed.*\n.*\nType Errors {2}5 failed\n +Errors {2}1 error[^]*typecheck \d/,
  )
  expect(run.output).toContain('cannot fail: outside/b.test-d.ts')
  expect(run.output).toContain('npx tutti run --typecheck.only top.test-d.ts')
})

test('tests and suites inside a test are reported after it, with their own errors', async () => {
  const run = await createProject({
    ...typed,
    'a.test-d.ts': `describe('group', () => {
        test('outer', () => {
          test('inner', () => { ${WRONG} })
          describe('deeper', () => { test('innermost', () => {}) })
        })
        test('wrong after its inner test', () => { test('right', () => {}); ${WRONG} })
      })`,
  }).run(['--typecheck'])
  expect(Object.entries(run.states)).toEqual([
    ['group > outer', 'passed'],
    ['group > inner', 'failed'],
    ['group > deeper > innermost', 'passed'],
    ['group > wrong after its inner test', 'failed'],
    ['group > right', 'passed'],
  ])
})

test('the JSON report puts the file before the name of a type test', async () => {
  const project = createProject({ ...typed, 'a.test-d.ts': `describe('group', () => { test('case', () => {}) })` })
  const [{ assertionResults }] = (await project.run(['--typecheck'])).report.testResults
  expect(assertionResults).toMatchObject([
    { ancestorTitles: ['a.test-d.ts', 'group'], fullName: 'a.test-d.ts group case', title: 'case' },
  ])
})

test('a tsconfig that only refers to others checks nothing, and that is said', async () => {
  const run = await createProject({
    'tsconfig.json': JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }] }),
    'tsconfig.app.json': typed['tsconfig.json'],
    'a.test-d.ts': `export ${WRONG}`,
  }).run(['--typecheck'])
  expect(run.output).toContain('cannot fail: a.test-d.ts')
})

test('the typecheck command runs no tests, and checks again when an imported type changes', async () => {
  const project = createProject({
    ...typed,
    'id.ts': 'export type Id = number',
    'a.test-d.ts': `import type { Id } from './id'\ntest('id', () => { const id: Id = 1 })`,
    'a.test.js': `log('ran')`,
  })
  const { output } = project.node([bin, 'typecheck', '--watch'])
  await until(output).toMatch(/Type Errors {2}no errors[^]*Waiting for file changes/)
  project.write('id.ts', 'export type Id = string')
  await until(output).toMatch(/RERUN {2}id\.ts[^]*Type Errors {2}1 failed/)
  expect(project.takeLog()).toEqual([])
})

test('a checker that gives no verdict fails its files and says why, even with ignoreSourceErrors', async () => {
  const checkers = {
    missing: { checker: 'no-such-checker' },
    killed: { checker: './killed.cjs' },
    crashed: { checker: './crashed.cjs' },
    silent: { checker: './silent.cjs' },
    unconfigured: { tsconfig: 'absent.json' },
    misconfigured: { tsconfig: 'bad.json' },
  }
  const scripts = {
    'killed.cjs': `process.kill(process.pid, 'SIGKILL')`,
    'crashed.cjs': `console.log('x.ts(1,1): error TS2322: One.'); process.exitCode = 134`,
    'silent.cjs': `console.error('bad day'); process.exitCode = 1`,
  }
  const project = createProject({
    ...typed,
    'vitest.config.js': configFile({
      projects: Object.entries(checkers).map(([name, own]) => ({
        test: { name, typecheck: { enabled: true, ignoreSourceErrors: true, include: [`${name}.ts`], ...own } },
      })),
    }),
    'bad.json': '{ "compilerOptions": { "strikt": true, "lib": ["es5"], "types": [] }, "files": ["globals.d.ts"] }',
    ...Object.fromEntries(Object.keys(checkers).map(name => [`${name}.ts`, `test('a', () => {})`])),
    ...Object.fromEntries(Object.entries(scripts).map(([name, body]) => [name, `#!/usr/bin/env node\n${body}\n`])),
  })
  for (const name of Object.keys(scripts)) chmodSync(project.path(name), 0o755)
  const { code, errors, states } = await project.run()
  expect({ code, states, errors }).toEqual({
    code: 1,
    states: { a: 'skipped' },
    errors: {
      'missing.ts': expect.stringContaining('"no-such-checker" is not installed'),
      'killed.ts': expect.stringContaining(
        process.platform === 'win32' ? 'named no type error' : 'was ended by SIGKILL',
      ),
      'crashed.ts': expect.stringContaining('exited with code 134'),
      'silent.ts': expect.stringContaining('named no type error.\nbad day'),
      'unconfigured.ts': expect.stringContaining('absent.json, which does not exist'),
      'misconfigured.ts': expect.stringContaining(`Unknown compiler option 'strikt'`),
    },
  })
})

test('cancelling ends the checker, and collecting starts none', async () => {
  const project = createProject({
    ...typed,
    'slow.cjs': `#!/usr/bin/env node
      require('fs').appendFileSync('pids', process.pid + '\\n')
      setTimeout(() => {}, 600_000)`,
    'a.test-d.ts': `test('a', () => {})`,
  })
  chmodSync(project.path('slow.cjs'), 0o755)
  const { value } = await project.script(async load => {
    const [{ createVitest }, fs, { setTimeout }] = await Promise.all(
      ['vitest/node', 'node:fs', 'node:timers/promises'].map(load),
    )
    const vitest = await createVitest('test', { embedded: true, typecheck: { enabled: true, checker: './slow.cjs' } })
    const namesIn = ({ testModules }) => [...testModules[0].children].map(one => `${one.name} ${one.result().state}`)
    const collected = namesIn(await vitest.collect())
    const running = vitest.start()
    while (!fs.statSync('pids', { throwIfNoEntry: false })?.size) await setTimeout(10)
    await vitest.cancelCurrentRun('keyboard-input')
    const ran = namesIn(await running)
    await vitest.close()
    return { collected, ran }
  })
  expect(value).toEqual({ collected: ['a pending'], ran: ['a skipped'] })
  expect(project.read('pids')).toMatch(/^\d+\n$/)
  expect(() => process.kill(Number(project.read('pids')), 0)).toThrow('ESRCH')
})

test('TypecheckPoolWorker checks the files of a custom pool', async () => {
  const { states } = await createProject({
    ...typed,
    'vitest.config.js': `import { TypecheckPoolWorker } from 'vitest/node'
      export default { test: { pool: { name: 'types', createPoolWorker: options => new TypecheckPoolWorker(options) } } }`,
    'a.test.ts': `test('right', () => {})\ntest('wrong', () => { ${WRONG} })`,
  }).run()
  expect(states).toEqual({ right: 'passed', wrong: 'failed' })
})
