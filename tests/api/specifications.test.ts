import { test } from 'vitest'
import { embed, passingFiles } from '../support/embed.js'
import { configFile } from '../support/project.js'

const catalogue = {
  'vitest.config.js': configFile({ name: 'app', includeTaskLocation: true, tags: [{ name: 'db' }] }),
  'a.test.js': `test('top', () => {})
    describe('group', () => {
      test('first', { tags: ['db'] }, () => {
      })
      test('second', () => {})
    })`,
}

test('globbing takes names and lines, and rejects a bad filter with a code', () =>
  embed(
    { ...passingFiles('a', 'node_modules/dep/c'), 'lib/b.spec.ts': '', 'lib/plain.js': '' },
    async ({ expect, open, paths }) => {
      const vitest = await open({ includeTaskLocation: true })
      const glob = (...filters) => vitest.globTestSpecifications(filters)
      const codeOf = promise => promise.catch(error => error.code)
      expect(paths(await glob())).toEqual(['a.test.js', 'lib/b.spec.ts'])
      expect(paths(await glob('lib/', 'nothing'))).toEqual(['lib/b.spec.ts'])
      expect((await glob('a.test.js:2', './a.test.js:9')).map(one => one.testLines)).toEqual([[2, 9]])
      expect(await codeOf(glob('a.test:2'))).toBe('VITEST_LOCATION_FILTER_FILE_NOT_FOUND')
      expect(await codeOf(glob('a.test.js:2-9'))).toBe('VITEST_RANGE_LOCATION_FILTER_PROVIDED')
      const plain = await open()
      expect(await codeOf(plain.globTestSpecifications(['a.test.js:2']))).toBe('VITEST_INCLUDE_TASK_LOCATION_DISABLED')
    },
  ))

test('globbing and running fill the cache of specifications, until it is cleared', () =>
  embed({ ...passingFiles('a'), 'plain.js': '' }, async ({ expect, fs, open, paths, resolve }) => {
    const vitest = await open()
    const file = resolve('a.test.js')
    const isCached = specification => vitest.getModuleSpecifications(file).map(one => one === specification)
    const [globbed] = await vitest.globTestSpecifications()
    const created = vitest.getRootProject().createSpecification(file)
    expect([isCached(globbed), vitest.getModuleSpecifications(resolve('plain.js'))]).toEqual([[true], []])
    await vitest.runTestSpecifications([created])
    expect(isCached(created)).toEqual([true])
    vitest.clearSpecificationsCache(file)
    expect(isCached(created)).toEqual([false])
    fs.writeFileSync('new.test.js', '')
    vitest.clearSpecificationsCache()
    expect(paths(await vitest.globTestSpecifications())).toEqual(['a.test.js', 'new.test.js'])
  }))

test('the relevant specifications are those that import a related or changed file', () =>
  embed(
    {
      '.gitignore': 'node_modules\n.script*',
      'leaf.js': 'export default 1',
      'branch.js': `export { default } from './leaf.js'`,
      'static.test.js': `import './branch.js'`,
      'dynamic.test.js': `() => import('./leaf.js')`,
      'apart.test.js': '',
    },
    async ({ expect, fs, load, open, paths, resolve }) => {
      const related = await open({ related: [resolve('branch.js')] })
      expect(paths(await related.getRelevantTestSpecifications())).toEqual(['static.test.js'])

      const { execSync } = await load('node:child_process')
      execSync(
        'git init -q && git add . && git -c user.name=a -c user.email=a@example.com commit -qm first --no-gpg-sign',
      )
      fs.writeFileSync('leaf.js', 'export default 2')
      const changed = await open({ changed: true })
      expect(paths(await changed.getRelevantTestSpecifications())).toEqual(['dynamic.test.js', 'static.test.js'])
      expect(paths(await changed.getRelevantTestSpecifications(['dyn']))).toEqual(['dynamic.test.js'])
      expect(await changed.globTestSpecifications()).toHaveLength(3)
    },
  ))

test('a specification holds its project, module, pool and filters', () =>
  embed(catalogue, async ({ api, expect, open, resolve }) => {
    const vitest = await open({ pool: 'threads' })
    const [project] = vitest.projects
    const file = resolve('a.test.js')
    const filters = { testLines: [1], testIds: ['x'], testNamePattern: /top/, testTagsFilter: ['db'] }
    const filtered = project.createSpecification(file, filters)
    expect(filtered).toMatchObject(filters)
    expect(filtered.toJSON()).toEqual([{ name: 'app', root: resolve('.') }, file, { pool: 'threads', ...filters }])
    expect(project.createSpecification(file, [1, 3]).testLines).toEqual([1, 3])

    const whole = project.createSpecification(file)
    expect(whole.project).toBe(project)
    expect([whole.moduleId, whole.pool, whole.testLines, whole.testModule]).toEqual([
      file,
      'threads',
      undefined,
      undefined,
    ])
    const { testModules } = await vitest.runTestSpecifications([whole])
    expect(whole.testModule).toBe(testModules[0])
    expect([whole.taskId, testModules[0].id]).toEqual([api.generateFileHash('a.test.js', 'app'), whole.taskId])
  }))

test('lines, ids, a pattern or tags select tests, and a line without one fails the module', () =>
  embed(catalogue, async ({ expect, messages, open, resolve }) => {
    const vitest = await open()
    const create = filters => vitest.projects[0].createSpecification(resolve('a.test.js'), filters)
    async function passed(specification) {
      await vitest.runTestSpecifications([specification])
      expect([...specification.testModule.children.allTests()]).toHaveLength(3)
      return [...specification.testModule.children.allTests('passed')].map(testCase => testCase.name)
    }
    expect(await passed(create([1, 5]))).toEqual(['top', 'second'])
    expect(await passed(create({ testLines: [2] }))).toEqual(['first', 'second'])
    expect(await passed(create({ testLines: [4] }))).toEqual(['first'])
    expect(await passed(create({ testIds: [`${create().taskId}_1_1`] }))).toEqual(['second'])
    expect(await passed(create({ testTagsFilter: ['!db'] }))).toEqual(['top', 'second'])

    const { testModule } = create()
    const [top, group] = testModule.children
    expect(await passed(top.toTestSpecification())).toEqual(['top'])
    expect(await passed(group.toTestSpecification())).toEqual(['first', 'second'])
    expect(await passed(testModule.toTestSpecification([top, group.children.at(0)]))).toEqual(['top', 'first'])

    vitest.setGlobalTestNamePattern('top')
    expect(await passed(create({ testNamePattern: /group f/ }))).toEqual(['first'])
    await vitest.runTestSpecifications([create([1, 99])])
    expect(messages(create().testModule.errors())).toEqual([expect.stringMatching(/a\.test\.js.*99/)])
  }))

test('a parsed specification marks tests from a table as dynamic, and a run replaces them', () =>
  embed(
    {
      'a.test.ts': `interface Row { n: number }
        describe('group', () => {
          test.skip('off', () => {})
          test.each<Row>([{ n: 1 }])('row $n', () => {})
        })`,
    },
    async ({ byTest, expect, open }) => {
      const vitest = await open({ includeTaskLocation: true })
      const [specification] = await vitest.globTestSpecifications()
      const describe = ({ id, location, options }) => [
        id.slice(specification.taskId.length),
        location.line,
        options.mode,
      ]
      expect(byTest(await vitest.experimental_parseSpecification(specification), describe)).toEqual({
        'group > off': ['_0_0', 3, 'skip'],
        'group > row $n': ['_0_1-dynamic', 4, 'run'],
      })
      await vitest.runTestSpecifications([specification])
      expect(byTest(specification.testModule, describe)).toEqual({
        'group > off': ['_0_0', 3, 'skip'],
        'group > row 1': ['_0_1', 4, 'run'],
      })
    },
  ))
