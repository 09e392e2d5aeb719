import { expect, test } from 'vitest'
import { passingFiles } from '../support/embed.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

test.for([
  ['a hook', `afterAll(() => { throw new Error('in a hook') }); test('t', () => {})`, 'in a hook'],
  ['an import', `import './absent'`, 'absent'],
  ['a file without tests', 'export {}', 'No test suite found'],
])('a failure of %s alone exits 1, says why, and spares the other file', async ([, source, reason]) => {
  const run = await createProject({ ...passingFiles('good'), 'bad.test.js': source }).run()
  expect([run.code, run.states.good, run.output]).toEqual([1, 'passed', expect.stringContaining(reason)])
})

test('without a terminal the plain command runs once, even if a test leaves a timer', async () => {
  const project = createProject({ 'a.test.js': `test('a', () => { setInterval(() => {}, 1000) })` })
  expect(await project.cli(['--globals'])).toMatchObject({ code: 0, output: expect.stringContaining('1 passed') })
})

test('finding no files exits 1, unless --passWithNoTests is given', async () => {
  const project = createProject({})
  expect(await project.cli(['run'])).toMatchObject({ code: 1, output: expect.stringContaining('No test files found') })
  expect(await project.run(['--passWithNoTests'])).toMatchObject({ code: 0, report: { numTotalTests: 0 } })
})

test('.only narrows its own file, and fails in CI without --allowOnly', async () => {
  const project = createProject({
    ...passingFiles('b'),
    'a.test.js': `test.only('focus', () => {}); test('a', () => {})`,
  })
  const states = { focus: 'passed', a: 'skipped', b: 'passed' }
  const env = { CI: 'true' }
  expect(await project.run()).toMatchObject({ code: 0, states })
  expect(await project.run([], { env })).toMatchObject({
    code: 1,
    states: { ...states, focus: 'failed' },
    output: expect.stringContaining('--allowOnly'),
  })
  expect(await project.run(['--allowOnly'], { env })).toMatchObject({ code: 0, states })
})

test('--bail counts failed tests, and --retry gives each test more attempts first', async () => {
  const project = createProject({
    'a.test.js': `for (const name of 'abcd') {
      let attempts = 0
      test(name, () => { log(name); if (name !== 'a' && ++attempts < 3) throw new Error('not yet') })
    }`,
  })
  const outcome = (...args) => project.run(args).then(({ code, log }) => [code, log.join('')])
  expect(await outcome('--bail=2')).toEqual([1, 'abc'])
  expect(await outcome('--retry=1')).toEqual([1, 'abbccdd'])
  expect(await outcome('--retry=2', '--bail=1')).toEqual([0, 'abbbcccddd'])
})

test('dotted, kebab-case and negated flags override the config, and keep its sibling options', async () => {
  const files = {
    'vitest.config.js': configFile({
      testTimeout: 111,
      sequence: { hooks: 'stack', concurrent: true },
      expect: { requireAssertions: true },
    }),
    'a.test.js': `afterEach(() => log('first')); afterEach(() => log('second'))
      test('t', ({ task }) => log(task.timeout + ' ' + task.concurrent))`,
  }
  const flags = ['--test-timeout', '22222', '--sequence.hooks=list', '--no-expect.requireAssertions']
  expect((await expectPasses(1, files, flags)).log).toEqual(['22222 true', 'first', 'second'])
})

test('a missing or broken part of the setup exits 1 by its name, and no test runs', async () => {
  const project = createProject({ 'a.test.js': `test('a', () => log('ran'))` })
  const mistakes = [
    [configFile({ environment: 'absent' }), [], /absent/],
    [configFile({ setupFiles: ['./absent.js'] }), [], /absent\.js/],
    [configFile({ testTimeout: 'soon' }), [], /testTimeout/],
    ['export default {\n  test: {,}\n}', [], /vitest\.config\.js:2:/],
    [configFile({}), ['--project=absent'], /absent/],
    [configFile({}), ['--shard=1/8'], /shard/],
    [configFile({}), ['a.test.js:1-3'], /a\.test\.js:1-3/],
    [configFile({ tags: [{ name: 'slow' }] }), ['--tags-filter=fast'], /fast/],
  ]
  for (const [config, args, message] of mistakes) {
    project.write('vitest.config.js', config)
    const { code, output } = await project.cli(['run', '--globals', ...args])
    expect([code, output, project.takeLog()]).toEqual([1, expect.stringMatching(message), []])
  }
})

test('shards are written under their own names, and merging them runs nothing', async () => {
  const project = createProject(
    Object.fromEntries(
      [...'abcde'].map(name => [
        `${name}.test.js`,
        `test('${name}', () => { log('${name}'); expect('${name}').not.toBe('c') })`,
      ]),
    ),
  )
  const shards = [
    await project.run(['--shard=1/2', '--reporter=blob']),
    await project.run(['--shard=2/2', '--reporter=blob']),
  ]
  expect(shards.map(({ log }) => log.length)).toEqual([3, 2])
  expect(shards.map(({ code }) => code).sort()).toEqual([0, 1])
  expect([1, 2].map(index => project.exists(`.vitest-reports/blob-${index}-2.json`))).toEqual([true, true])
  const merged = await project.run(['--merge-reports'])
  expect([merged.code, merged.log, merged.states]).toEqual([
    1,
    [],
    { a: 'passed', b: 'passed', c: 'failed', d: 'passed', e: 'passed' },
  ])
  expect(merged.output).toMatch(/❯ c\.test\.js:1:\d+/)
})
