import { expect, test } from 'vitest'
import { matchesProjectFilter } from '../../src/config/project-filter.js'
import { configFile, createProject, expectPasses } from '../support/project.js'

test('flags win over plugins, which win over the file, and sibling options survive', async () => {
  const { value } = await createProject({
    'vitest.config.cjs': `const { defineConfig } = require('vitest/config')
      module.exports = defineConfig(({ mode }) => ({
        plugins: [{ name: 'slower', config: () => ({ test: { testTimeout: 2, hookTimeout: 2, setupFiles: ['./second'] } }) }],
        test: { name: mode, testTimeout: 1, hookTimeout: 1, setupFiles: ['./first.js'], sequence: { hooks: 'list' }, poolOptions: { forks: { singleFork: true } } },
      }))`,
    'first.js': '',
    'second.ts': '',
  }).script(async load => {
    const vitest = await (
      await load('vitest/node')
    ).createVitest('test', { embedded: true, mode: 'nightly', hookTimeout: 3, sequence: { concurrent: true } })
    const { name, testTimeout, hookTimeout, setupFiles, sequence, maxWorkers, root } = vitest.config
    await vitest.close()
    return [
      name,
      testTimeout,
      hookTimeout,
      setupFiles.map(path => path.slice(root.length)),
      sequence.hooks,
      sequence.concurrent,
      maxWorkers,
    ]
  })
  expect(value).toEqual(['nightly', 2, 3, ['/first.js', '/second.ts'], 'list', true, 1])
})

test('projects inherit by the scope of each option, and plugins can add more', async () => {
  const { value } = await createProject({
    'vitest.config.js': `export default {
      plugins: [{ name: 'more', configureVitest: ({ injectTestProjects }) => injectTestProjects({ test: { name: 'injected' } }) }],
      test: { bail: 4, globals: true, silent: true, tags: [{ name: 'db' }], projects: ['packages/*', '!packages/old', async () => ({ test: { bail: 1, silent: false } })] },
    }`,
    'packages/README.md': '',
    'packages/old/package.json': '{}',
    'packages/shop/package.json': '{ "name": "@acme/shop" }',
    'packages/shop/vite.config.mjs': configFile({ retry: 1, tags: [{ name: 'ui' }] }),
  }).script(async load => {
    const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true, retry: 7 })
    await vitest.close()
    return vitest.projects.map(({ name, config }) => [
      name,
      config.bail,
      config.globals,
      config.silent,
      config.retry,
      config.tags.map(tag => tag.name),
    ])
  })
  expect(value).toEqual([
    ['2', 1, false, true, 7, ['db', 'ui']],
    ['@acme/shop', 4, false, true, 7, ['db', 'ui']],
    ['injected', 4, false, true, 7, ['db', 'ui']],
  ])
})

test('each mistake in the setup rejects with its code, names its cause, and lets the process end', async () => {
  const { value, code } = await createProject({
    'throws.config.js': `throw new Error('no licence')`,
    'number.config.js': 'export default 5',
  }).script(async load => {
    const { createVitest } = await load('vitest/node')
    const outcomes = []
    for (const options of [
      { config: 'nowhere.js' },
      { config: 'throws.config.js' },
      { config: 'number.config.js' },
      { root: 'nowhere' },
      { shard: '0/2' },
      { pool: 'lake' },
      { testNamePattern: '(' },
      { tags: [{ name: 'a b' }] },
      { projects: ['nowhere'] },
      { projects: ['nowhere/*'] },
      { project: 'ghost' },
      { provide: { f() {} } },
    ])
      outcomes.push(
        await createVitest('test', { embedded: true, ...options }).then(
          vitest => vitest.close(),
          error => `${error.code} ${error.message}`,
        ),
      )
    return outcomes
  })
  expect(value).toEqual(
    [
      /^TUTTI_CONFIG_NOT_FOUND .*nowhere\.js/,
      /^TUTTI_CONFIG_FAILED .*throws\.config\.js: no licence/,
      /^TUTTI_CONFIG_FAILED .*must be an object/,
      /^TUTTI_INVALID_OPTION .*"root"/,
      /^TUTTI_INVALID_OPTION .*"shard"/,
      /^TUTTI_INVALID_OPTION .*"lake"/,
      /^TUTTI_INVALID_OPTION .*"testNamePattern"/,
      /^TUTTI_INVALID_OPTION .*"a b"/,
      /^TUTTI_INVALID_PROJECTS .*nowhere/,
      /^TUTTI_INVALID_PROJECTS .*no project/,
      /^TUTTI_UNKNOWN_PROJECT .*"ghost"/,
      /^TUTTI_NOT_SERIALIZABLE .*"f"/,
    ].map(pattern => expect.stringMatching(pattern)),
  )
  expect(code).toBe(0)
})

test('a misspelt option is mentioned once, however many projects inherit it', async () => {
  const run = await createProject({
    'vitest.config.js': configFile({ testTimout: 1, projects: [{ extends: true }, { extends: true }] }),
    'a.test.js': `test('a', () => {})`,
  }).run()
  expect([run.code, run.output.match(/testTimout.*/g)]).toEqual([
    0,
    ['testTimout" in vitest.config.js is unknown and has no effect. Did you mean "testTimeout"?'],
  ])
})

test.each([
  [[], 'web', true],
  [['WEB'], 'web', true],
  [['w.b'], 'web', false],
  [['web (*)'], 'web (chromium)', true],
  [['!api', '!e2e'], 'e2e', false],
  [['!api', '!e2e'], 'web', true],
  [['w*', '!web'], 'web', false],
])('the project filter %j on %s gives %s', (patterns, name, passes) => {
  expect(matchesProjectFilter(patterns, name)).toBe(passes)
})

test('tests run under the base "/", and a defined NODE_ENV sets PROD and DEV', () =>
  expectPasses(1, {
    'vitest.config.js': `export default { base: '/shop/', define: { 'process.env.NODE_ENV': '"production"' } }`,
    'logo.png': '',
    'a.test.js': `import logo from './logo.png'
    const { BASE_URL, PROD, DEV } = import.meta.env
    test('env', () => expect([logo, BASE_URL, PROD, DEV]).toEqual(['/logo.png', '/', true, false]))`,
  }))

test('the root alone decides the order of hooks and the format of snapshots', async () => {
  const run = await expectPasses(2, {
    'vitest.config.js': configFile({
      projects: [
        { test: { sequence: { hooks: 'list', concurrent: true }, snapshotFormat: { printBasicPrototype: true } } },
      ],
    }),
    'a.test.js': `for (const name of ['first', 'second']) afterAll(() => log(name))
      test('format', () => expect({}).toMatchInlineSnapshot('{}'))
      test('task', ({ task }) => expect([task.concurrent, task.retry]).toEqual([undefined, undefined]))`,
  })
  expect(run.log).toEqual(['second', 'first'])
})

test('inspect takes a host, a port or both', async () => {
  const { value } = await createProject({}).script(async load => {
    const { resolveConfig } = await load('vitest/node')
    const addresses = []
    for (const inspect of [true, 9230, '9230', ':9230', '127.0.0.1', 'box2', '127.0.0.1:9230', '[::1]', '[::1]:9230']) {
      const { host = '', port = '' } = (await resolveConfig({ inspect })).vitestConfig.inspector
      addresses.push(`${host}|${port}`)
    }
    return addresses
  })
  expect(value).toEqual(['|', '|9230', '|9230', '|9230', '127.0.0.1|', 'box2|', '127.0.0.1|9230', '::1|', '::1|9230'])
})

test('paths and globs of projects may start with <rootDir>', () =>
  expectPasses(2, {
    'vitest.config.js': configFile({ projects: ['<rootDir>/site', '<rootDir>/packages/*', '!<rootDir>/packages/old'] }),
    ...Object.fromEntries(
      ['site', 'packages/shop', 'packages/old'].map(folder => [`${folder}/a.test.js`, `test('a', () => {})`]),
    ),
  }))

test('a single glob stands for a list of one', async () => {
  const globs = { include: '*.check.js', exclude: 'b.*', includeSource: 'source.js' }
  const { value } = await createProject({
    'vitest.config.js': `export default ${JSON.stringify({ test: { ...globs, forceRerunTriggers: '*.sql', benchmark: globs, typecheck: { include: '*.types.ts', exclude: 'b.*' } } })}`,
    'a.check.js': '',
    'b.check.js': '',
    'source.js': 'import.meta.vitest',
  }).script(async load => {
    const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true })
    const files = (await vitest.globTestSpecifications()).map(({ moduleId }) => moduleId.split('/').at(-1)).sort()
    const { forceRerunTriggers, benchmark, typecheck } = vitest.config
    await vitest.close()
    return { files, forceRerunTriggers, benchmark, typecheck }
  })
  expect(value).toMatchObject({
    files: ['a.check.js', 'source.js'],
    forceRerunTriggers: ['*.sql'],
    benchmark: { include: ['*.check.js'], exclude: ['b.*'], includeSource: ['source.js'] },
    typecheck: { include: ['*.types.ts'], exclude: ['b.*'] },
  })
})

test.for(['specs', 'web/specs'])('the dir %s is found from the project or from the working directory', async dir => {
  const run = await createProject({
    'vitest.config.js': `export default { test: { projects: ['web'] } }`,
    'web/vitest.config.js': `export default { test: { globals: true, dir: '${dir}' } }`,
    'web/specs/a.test.js': `test('inside', () => {})`,
    'web/b.test.js': `test('outside', () => {})`,
  }).run()
  expect(run.states).toEqual({ inside: 'passed' })
})
