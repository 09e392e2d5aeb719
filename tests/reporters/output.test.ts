import { JSDOM } from 'jsdom'
import { expect, test } from 'vitest'
import { passingFiles } from '../support/embed.js'
import { bin, configFile, createProject } from '../support/project.js'

// One test of each outcome. The interface compiles to nothing, so that positions depend on a source map.
const cart = {
  'cart.test.ts': `interface Line { sku: string }
describe('cart', () => {
  test('adds <a> & "b"', ({ task }) => { task.meta.owner = 'web'; console.log('added one') })
  test('totals', () => {
    expect(2).toBe(3)
  })
  test.skip('refunds #7', () => {})
})
test.todo('ships')`,
}
const MISMATCH = 'expected 2 to be 3 // Object.is equality'

/** Runs a project that fails, with what went to standard output alone as `stdout`. */
async function report(project, args, options) {
  const { child, ended } = project.node([bin, 'run', '--globals', ...args], options)
  let stdout = ''
  child.stdout.on('data', text => (stdout += text))
  const { code, output } = await ended
  expect(code, output).toBe(1)
  return { stdout, output }
}

const parseXml = text => new JSDOM(text, { contentType: 'text/xml' }).window.document

/** A line for each element, without the values that vary between runs. */
function outline(node, indent = '') {
  const attributes = [...node.attributes].map(({ name, value }) => (/time|host/.test(name) ? name : `${name}=${value}`))
  const children = [...node.children].flatMap(child => outline(child, `${indent} `))
  return [[indent + node.tagName, ...attributes.sort()].join(' | '), ...children]
}

test('json prints one document in the shape of Jest, and nothing else', async () => {
  const project = createProject({ ...cart, 'unloadable.test.js': `throw new Error('cannot load')` })
  const { stdout } = await report(project, ['--reporter=json', '--includeTaskLocation'])
  const { testResults, snapshot, startTime, ...totals } = JSON.parse(stdout)
  expect(totals).toEqual({
    success: false,
    numTotalTestSuites: 3,
    numPassedTestSuites: 0,
    numFailedTestSuites: 3,
    numPendingTestSuites: 0,
    numTotalTests: 4,
    numPassedTests: 1,
    numFailedTests: 1,
    numPendingTests: 1,
    numTodoTests: 1,
  })
  expect(snapshot).toMatchObject({ total: 0, failure: false })

  const [file, unloadable] = testResults.sort((a, b) => a.name.localeCompare(b.name))
  expect(file).toMatchObject({ name: project.path('cart.test.ts'), status: 'failed', message: '' })
  expect(unloadable).toMatchObject({ status: 'failed', message: 'cannot load', assertionResults: [] })
  expect(startTime <= file.startTime && file.startTime <= file.endTime).toBe(true)

  const entry = (ancestorTitles, title, status, line, column) => {
    const fullName = [...ancestorTitles, title].join(' ')
    return {
      ancestorTitles,
      title,
      fullName,
      status,
      location: { line, column },
      failureMessages: [],
      meta: {},
      tags: [],
    }
  }
  const duration = expect.any(Number)
  const failureMessages = [expect.stringMatching(/^AssertionError: expected 2 to be 3[^]*\/cart\.test\.ts:5:15/)]
  expect(file.assertionResults).toEqual([
    { ...entry(['cart'], 'adds <a> & "b"', 'passed', 3, 3), duration, meta: { owner: 'web' } },
    { ...entry(['cart'], 'totals', 'failed', 4, 3), duration, failureMessages },
    entry(['cart'], 'refunds #7', 'skipped', 7, 8),
    entry([], 'ships', 'todo', 9, 6),
  ])
})

test('a report larger than a pipe reaches a reader that waits until the run is over', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ globalSetup: 'end.js' }),
    'end.js': `import { writeFileSync } from 'node:fs'\nexport const teardown = () => writeFileSync('over', '')`,
    'a.test.js': `for (let n = 0; n < 1500; n++) test(n + ' long'.repeat(80), () => expect(n).not.toBe(0))`,
  })
  const { child, ended } = project.node([bin, 'run', '--globals', '--reporter=json'])
  child.stdout.pause()
  await expect.poll(() => project.exists('over'), { timeout: 40_000 }).toBe(true)
  child.stdout.resume()
  const { code, output } = await ended
  expect([code, JSON.parse(output).testResults[0].assertionResults.length]).toEqual([1, 1500])
})

test('junit has a suite for each file and a case for each test, and takes options', async () => {
  const project = createProject(cart)
  await report(project, ['--reporter=junit', '--outputFile=reports/ci/junit.xml'])
  const plain = parseXml(project.read('reports/ci/junit.xml'))
  expect(outline(plain.documentElement)).toEqual([
    'testsuites | errors=0 | failures=1 | name=vitest tests | tests=4 | time',
    ' testsuite | errors=0 | failures=1 | hostname | name=cart.test.ts | skipped=2 | tests=4 | time | timestamp',
    '  testcase | classname=cart.test.ts | name=cart > adds <a> & "b" | time',
    '   system-out',
    '  testcase | classname=cart.test.ts | name=cart > totals | time',
    `   failure | message=${MISMATCH} | type=AssertionError`,
    '  testcase | classname=cart.test.ts | name=cart > refunds #7 | time',
    '   skipped',
    '  testcase | classname=cart.test.ts | name=ships | time',
    '   skipped',
  ])
  expect(plain.querySelector('system-out').textContent.trim()).toBe('added one')
  expect(plain.querySelector('failure').textContent).toMatch(/- 3\n\+ 2[^]*cart\.test\.ts:5:15/)

  const options = {
    suiteName: 'shop',
    classnameTemplate: 'unit:{filename}',
    addFileAttribute: true,
    includeConsoleOutput: false,
  }
  project.write('vitest.config.js', configFile({ reporters: [['junit', { ...options, outputFile: 'named.xml' }]] }))
  await report(project, [])
  const [top, , first, second] = outline(parseXml(project.read('named.xml')).documentElement)
  expect(top).toContain('name=shop')
  expect(first).toBe('  testcase | classname=unit:cart.test.ts | file=cart.test.ts | name=cart > adds <a> & "b" | time')
  expect(second).toContain('totals')
})

test('names and messages stay text in json and junit', async () => {
  const names = [
    `]]> <!-- ' -->`,
    '</testcase><testcase name="forged">',
    '日本語 😀',
    '\x1B[31mred',
    'nul \0',
    'half \uD83D',
  ]
  const project = createProject({
    'a.test.js': `for (const name of ${JSON.stringify(names)}) test(name, () => { console.log(name); throw new Error(name) })`,
  })
  const { states } = await project.run(['--reporter=junit', '--outputFile.junit=junit.xml'])
  const written = [...parseXml(project.read('junit.xml')).querySelectorAll('testcase')].map(one =>
    one.getAttribute('name'),
  )
  expect([Object.keys(states), written.length, written.slice(0, 3)]).toEqual([names, names.length, names.slice(0, 3)])
})

test('tap nests suites, and tap-flat numbers all tests in one plan', async () => {
  const project = createProject(cart)
  const lines = async name => {
    const { stdout } = await report(project, [`--reporter=${name}`])
    return stdout
      .replaceAll(/time=[\d.]+ms/g, 'time')
      .trim()
      .split('\n')
  }
  const failure = [
    '---',
    'error:',
    '    name: "AssertionError"',
    `    message: "${MISMATCH}"`,
    `at: "${project.path('cart.test.ts')}:5:15"`,
    'actual: "2"',
    'expected: "3"',
    '...',
  ]
  expect(await lines('tap')).toEqual([
    'TAP version 13',
    '1..1',
    'not ok 1 - cart.test.ts # time {',
    '    1..2',
    '    not ok 1 - cart # time {',
    '        1..3',
    '        ok 1 - adds <a> & "b" # time',
    '        not ok 2 - totals # time',
    ...failure.map(line => ' '.repeat(12) + line),
    '        ok 3 - refunds \\#7 # SKIP',
    '    }',
    '    ok 2 - ships # TODO',
    '}',
  ])
  expect(await lines('tap-flat')).toEqual([
    'TAP version 13',
    '1..4',
    'ok 1 - cart.test.ts > cart > adds <a> & "b" # time',
    'not ok 2 - cart.test.ts > cart > totals # time',
    ...failure.map(line => `    ${line}`),
    'ok 3 - cart.test.ts > cart > refunds \\#7 # SKIP',
    'ok 4 - cart.test.ts > ships # TODO',
  ])
})

test('on GitHub Actions a failure becomes a command, unless reporters are chosen', async () => {
  const project = createProject({
    'a.test.js': `test('tax: net, gross', () => {\n  throw new RangeError('100% wrong\\nagain')\n})`,
  })
  const env = { CI: 'true', GITHUB_ACTIONS: 'true' }
  const commands = async (...args) => (await report(project, args, { env })).stdout.match(/^::.*/gm)
  const place = `file=${project.path('a.test.js').replace(':', '%3A')},title=a.test.js > tax%3A net%2C gross,line=2,column=9`
  expect(await commands()).toEqual([expect.stringContaining(`::error ${place}::RangeError: 100%25 wrong%0Aagain%0A`)])
  expect(await commands('--reporter=dot')).toBeNull()
})

test.for(['default', 'verbose', 'dot'])('%s tells what failed, how and where, with logs and counts', async name => {
  const { output } = await report(createProject({ ...cart, ...passingFiles('quiet') }), [`--reporter=${name}`])
  expect(output).toMatch(
    /cart\.test\.ts > cart > totals\nAssertionError: [^]*- 3\n\+ 2\n[^]*cart\.test\.ts:5:15[^]*expect\(2\)/,
  )
  expect(output).toMatch(/adds <a> & "b"\nadded one\n/)
  expect(output).toMatch(
    /Test Files +1 failed \| 1 passed \(2\)\n +Tests +1 failed \| 2 passed \| 1 skipped \| 1 todo \(5\)/,
  )
  expect(output.includes('quiet.test.js > quiet')).toBe(name === 'verbose')
  expect(output).not.toMatch(/node_modules|\/dist\//)
})

test('--silent=passed-only keeps only the logs of failed tests', async () => {
  const project = createProject({
    'a.test.js': `test.for(['good', 'bad'])('%s', (word) => { console.log('said', word); expect(word).toBe('good') })`,
  })
  expect((await report(project, ['--silent=passed-only'])).output.match(/^said .*/gm)).toEqual(['said bad'])
})

test('a reporter named by its path gets its options, and the run waits for it', async () => {
  const project = createProject({
    ...cart,
    'vitest.config.js': configFile({ reporters: [['./ci/events.ts', { label: 'mine' }]] }),
    'ci/events.ts': `export default class {
      constructor(private options: { label: string }) {}
      async onTestRunEnd(modules, errors, reason) {
        await new Promise(done => setTimeout(done, 50))
        log([this.options.label, modules.length, errors.length, reason])
      }
    }`,
  })
  expect([(await report(project, [])).output, project.takeLog()]).toEqual(['', ['mine,1,0,failed']])
})

test('a subclass of DefaultReporter changes only what it overrides', async () => {
  const project = createProject({
    ...cart,
    'mine.js': `import { DefaultReporter } from 'vitest/node'
      export default class extends DefaultReporter {
        onUserConsoleLog(log) { super.onUserConsoleLog({ ...log, content: log.content.toUpperCase() }) }
        async onTestRunEnd(modules, ...rest) {
          await super.onTestRunEnd(modules, ...rest)
          this.ctx.logger.log('owner:', modules[0].children.at(0).children.at(0).meta().owner)
        }
      }`,
  })
  const { stdout, output } = await report(project, ['--reporter=./mine.js'])
  expect(stdout).toMatch(/^ADDED ONE$[^]*1 failed \| 1 passed[^]*^owner: web$/m)
  expect(output).toContain(MISMATCH)
})

test('onFinished gets the runner tasks, but only in a reporter without onTestRunEnd', async () => {
  const project = createProject({
    ...cart,
    'old.js': `export default class {
      onFinished([file], errors) { log([file.name, errors.length, ...file.tasks[0].tasks.map(task => task.result?.state ?? task.mode)]) }
    }`,
    'both.js': `export default class { onFinished() { log('old') } onTestRunEnd() { log('new') } }`,
  })
  await report(project, ['--reporter=./old.js', '--reporter=./both.js'])
  expect(project.takeLog().sort()).toEqual(['cart.test.ts,0,pass,fail,skip', 'new'])
})
