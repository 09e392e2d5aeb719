import { execFileSync } from 'node:child_process'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { escapeTestName } from '../../src/text/escape-test-name.js'
import { filterFiles, parseFilter } from '../../src/engine/filters.js'
import { findFiles, forcesRerun, isSelected } from '../../src/system/globs.js'
import { configFile, createProject } from '../support/project.js'

test('a filter has a line only if it ends in one', () => {
  expect(['a.test.ts:12', 'C:/a.test.ts', 'a:b'].map(parseFilter)).toEqual([
    { path: 'a.test.ts', line: 12 },
    { path: 'C:/a.test.ts' },
    { path: 'a:b' },
  ])
  expect(() => parseFilter('a.test.ts:1-2')).toThrow('Ranges are not supported')
})

test('a filter matches the path below the folder, not the folder itself', () => {
  const files = ['/shop/cart/a.test.ts', '/shop/carts.test.ts']
  expect([['shop'], ['CART'], ['cart/'], ['/shop/carts']].map(filters => filterFiles(files, filters, '/shop'))).toEqual(
    [[], files, [files[0]], [files[1]]],
  )
})

test('matching one file agrees with searching the disk', async () => {
  const paths = ['a.test.js', '.hidden/b.test.js', 'dist/c.test.js', 'src/d.test.js', 'src/e2e/e.test.js', 'src/f.js']
  const project = createProject(Object.fromEntries(paths.map(path => [path, ''])))
  const include = fc.subarray(['**/*.test.js', './src/*.js', '*.test.js', '!**/e2e/**', project.path('dist/*.js')])
  await fc.assert(
    fc.asyncProperty(include, fc.subarray(['dist', '**/e2e/**', 'src/d.*']), async (include, exclude) => {
      const matched = paths
        .map(path => project.path(path))
        .filter(file => isSelected(file, include, exclude, project.root))
      expect(await findFiles(include, exclude, project.root)).toEqual(matched.sort())
    }),
    { seed: 7 },
  )
})

test('the default triggers match manifests and configs, also above the root', () => {
  const triggers = ['**/package.json/**', '**/{vitest,vite}.config.*/**']
  expect(
    ['/r/app/package.json', '/r/package.json', '/r/app/vite.config.ts', '/r/app/a.json'].map(file =>
      forcesRerun(file, triggers, '/r/app'),
    ),
  ).toEqual([true, true, true, false])
})

test('an escaped name matches itself, and a dynamic one what fills it', () => {
  fc.assert(
    fc.property(fc.string(), name => new RegExp(`^${escapeTestName(name, false)}$`).test(name)),
    { seed: 7 },
  )
  expect('(3) of apples: 100%').toMatch(new RegExp(`^${escapeTestName('(%i) of $fruit.name: 100%%', true)}$`))
})

test('parsing gives the ids, names, modes, tags and places of a run', async () => {
  const { value } = await createProject({
    'vitest.config.js': configFile({ includeTaskLocation: true, tags: [{ name: 'db' }, { name: 'all' }] }),
    'a.test.ts': `// @module-${'tag'} all
      import { describe as group, it, test } from 'vitest'
      type Port = number
      const withPort = test.extend({ port: 1 as Port })
      group('outer', { tags: ['db'] }, () => {
        it.concurrent('one', () => { /x/.test('not a test') })
        withPort(\`two\`, () => {})
        group.skip('inner', () => { test('three', () => {}) })
      })
      test('four', { skip: true }, () => {})
      test.todo('five')`,
  }).script(async load => {
    const vitest = await (await load('vitest/node')).createVitest('test', { embedded: true })
    const [specification] = await vitest.globTestSpecifications()
    const outline = ({ children }) =>
      [...children.allSuites(), ...children.allTests()].map(one => [
        one.id,
        one.fullName,
        one.options.mode,
        one.options.tags,
        one.location,
      ])
    const parsed = outline(await vitest.experimental_parseSpecification(specification))
    await vitest.collectTests([specification])
    await vitest.close()
    return { parsed, collected: outline(specification.testModule) }
  })
  expect(value.parsed).toHaveLength(7)
  expect(value.parsed).toEqual(value.collected)
})

test('preParse evaluates only the files that may hold a selected test', async () => {
  const run = await createProject({
    'wanted.test.js': `log('wanted'); test('pays', () => {})`,
    'other.test.js': `log('other'); test('ships', () => {})`,
    'computed.test.js': `log('computed'); const name = 'pays late'; test(name, () => {})`,
  }).run(['--experimental.preParse', '-t', 'pays'])
  expect([run.log.sort(), run.states]).toEqual([['computed', 'wanted'], { 'pays': 'passed', 'pays late': 'passed' }])
})

test('changed follows odd file names and setup files from a folder inside the repository, and refuses an option as a revision', async () => {
  const project = createProject({
    'app/vitest.config.js': configFile({
      projects: [
        { test: { include: ['a.test.js', 'b.test.js'] } },
        { test: { include: ['c.test.js'], setupFiles: ['setup.js'] } },
      ],
    }),
    'app/naïve "name".js': '',
    'app/setup.js': `import './naïve "name".js'`,
    'app/a.test.js': `import './naïve "name".js'`,
    'app/b.test.js': '',
    'app/c.test.js': '',
  })
  for (const args of [
    ['init'],
    ['add', '.'],
    ['-c', 'user.name=t', '-c', 'user.email=t@example.com', '-c', 'commit.gpgsign=false', 'commit', '-m', 'start'],
  ]) {
    execFileSync('git', args, { cwd: project.root, stdio: 'ignore' })
  }
  project.write('app/naïve "name".js', '// edited')
  const { value } = await project.script(async load => {
    const vitest = await (
      await load('vitest/node')
    ).createVitest('test', { embedded: true, root: 'app', changed: true })
    const files = (await vitest.getRelevantTestSpecifications()).map(({ moduleId }) => moduleId.split('/').pop())
    vitest.config.changed = '--output=written'
    const refusal = await vitest.getRelevantTestSpecifications().catch(error => error.code)
    await vitest.close()
    return [files, refusal]
  })
  expect(value).toEqual([['a.test.js', 'c.test.js'], 'TUTTI_UNKNOWN_REVISION'])
})
