import { execSync } from 'node:child_process'
import { JSDOM } from 'jsdom'
import { expect, test } from 'vitest'
import { bin, configFile, createProject } from '../support/project.js'

const AWKWARD = 'it\'s <b> & "$(x)" #1\nok 9 - forged'

const files = {
  'kettle.test.js': `describe('kettle', () => {
  test('fills', async ({ annotate }) => { console.log('filling'); await annotate('hard water', 'warning') })
  test(${JSON.stringify(AWKWARD)}, () => { console.log('heating'); expect({ heat: 90 }).toEqual({ heat: 100 }) })
  test.skip('descales', () => {})
  let tries = 0
  test('whistles', { retry: 2 }, () => expect(++tries).toBe(2))
})
describe('lid', () => { afterAll(() => { throw new Error('stuck \\0 lid') }); test('opens', () => { Promise.reject(new Error('stray')) }) })`,
}

async function outputOf(args, options, project = createProject(files)) {
  const { code, output } = await project.cli(['run', '--globals', ...args], options)
  expect(code, output).toBe(1)
  return output
}

/** The arguments go through the platform's shell. */
function namesListedBy(project, args) {
  const listed = execSync(`"${process.execPath}" "${bin}" list --globals ${args} --json`, { cwd: project.root })
  return JSON.parse(listed).map(one => one.name)
}

test('the default reporter shows a failure in full, and its command reruns only that test', async () => {
  const project = createProject(files)
  const output = await outputOf([], { env: { NO_COLOR: undefined } }, project)
  expect(output).toMatch(/- {3}"heat": 100,\n\+ {3}"heat": 90,[^]*❯ kettle\.test\.js:3:\d+\n[^]* \| +\^\n/)
  expect(output).toMatch(
    /Unhandled Rejection[^]*stray[^]*Tests {2}1 failed \| 3 passed \| 1 skipped \(5\)\n +Errors {2}1 error/,
  )
  expect(output).not.toContain('\x1B')
  const [, args] = [...output.matchAll(/^Rerun: npx tutti run (.*)$/gm)].at(-1)
  expect(namesListedBy(project, args)).toEqual([`kettle > ${AWKWARD}`])
})

test('the command reruns a test of a project from outside the root', async () => {
  const project = createProject({
    'app/vitest.config.js': configFile({ projects: ['packages/*'] }),
    'app/packages/tea/a.test.js': `describe('', () => test('boils', () => expect(90).toBe(100))); test('pours', () => {})`,
  })
  const [, args] = /^Rerun: npx tutti run (.*)$/m.exec(await outputOf(['--root', 'app'], {}, project))
  expect(namesListedBy(project, args)).toEqual([expect.stringMatching(/boils$/)])
})

test.for([
  ['verbose', [' ✓ kettle.test.js > kettle > fills', '↳ hard water', '(retry x1)', '   → expected { heat: 90 }'], []],
  ['tree', ['   ❯ kettle (4)\n     ✓ fills', '     ↓ descales'], []],
  ['dot', ['x-··\n'], ['descales']],
  ['minimal', ['heating\n', '     × it'], ['filling\n', 'descales\n']],
])('%s', async ([name, shown, hidden]) => {
  const output = await outputOf([`--reporter=${name}`])
  for (const text of shown) expect(output).toContain(text)
  for (const text of hidden) expect(output.replace(/^ +\d+\|.*\n/gm, '')).not.toContain(text)
})

test('junit is well-formed, and holds hook failures and unhandled errors', async () => {
  const { document } = new JSDOM(await outputOf(['--reporter=junit']), { contentType: 'text/xml' }).window
  const attribute = (selector, name) => [...document.querySelectorAll(selector)].map(node => node.getAttribute(name))
  expect(['tests', 'failures', 'errors'].flatMap(name => attribute('testsuites', name))).toEqual(['7', '2', '1'])
  expect(attribute('testcase', 'name')[1]).toBe(`kettle > ${AWKWARD}`)
  expect(attribute('failure, error, property', 'message')).toEqual([
    null,
    expect.stringContaining('heat'),
    'stuck  lid',
    'stray',
  ])
})

test('tap keeps each name on its line, and its plan counts every failure', async () => {
  const results = (await outputOf(['--reporter=tap-flat'])).match(/^(?:1\.\.|ok |not ok )\d+/gm)
  expect(results).toEqual(['1..7', 'ok 1', 'not ok 2', 'ok 3', 'ok 4', 'not ok 5', 'ok 6', 'not ok 7'])
})

test('github-actions escapes its commands, and appends a job summary', async () => {
  const project = createProject({ ...files, 'summary.md': 'earlier\n' })
  const output = await outputOf(
    ['--reporter=github-actions'],
    { env: { GITHUB_STEP_SUMMARY: project.path('summary.md') } },
    project,
  )
  expect(
    output
      .trim()
      .split(/\n+/)
      .map(line => line.split(' ')[0]),
  ).toEqual(['::warning', '::error', '::error', '::error'])
  expect(project.read('summary.md')).toMatch(
    /^earlier\n## [^]*❌ \*\*1 failure\*\*[^]*`kettle > whistles` \(passed on retry 1 out of 2\)/,
  )
})

test('hanging-process names what keeps the process alive', async () => {
  const project = createProject({
    'vitest.config.js': configFile({
      globalSetup: './server.js',
      teardownTimeout: 1000,
      reporters: ['hanging-process'],
    }),
    'server.js': 'export function setup() {\n  setInterval(() => {}, 1000)\n}',
    'a.test.js': `test('a', () => {})`,
  })
  expect((await project.cli(['run', '--globals'])).output).toMatch(/# Timeout\n ❯ .*server\.js:2:3/)
})

test('slow imports are listed, and can fail the run', async () => {
  const project = createProject({
    'a.test.js': `import './slow.js'\ntest('a', () => {})`,
    'slow.js': 'await new Promise(done => setTimeout(done, 30))',
  })
  const output = await outputOf(
    ['--experimental.importDurations.failOnDanger', '--experimental.importDurations.thresholds.danger=20'],
    {},
    project,
  )
  expect(output).toMatch(/Import Duration Breakdown[^]*↳ slow\.js +\d[^]*exceeded the danger threshold of 20ms/)
})
