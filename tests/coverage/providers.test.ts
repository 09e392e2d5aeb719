import { describe, expect, test } from 'vitest'
import { configFile, createProject } from '../support/project.js'

const grade = `import { floor } from './floor.js'
export let graded = 0
export function grade(points: number): string {
  graded++
  if (points < floor) return 'fail'
  return 'pass'
}
export default () => 'unused'
if (import.meta.vitest) test('inside', () => {})
`

const sources = {
  'src/grade.ts': grade,
  'src/floor.js': 'export const floor = 5',
  'low.test.js': `import { grade } from './src/grade'\ntest('low', () => { grade(1); grade(2) })`,
  'high.test.js': `// @vitest-${'environment'} happy-dom\nimport { grade } from './src/grade'\nvi.mock('./src/floor.js', () => ({ floor: 0 }))\ntest('high', () => { grade(1) })`,
  'raw.test.js': `import text from './src/grade.ts?raw'\ntest('raw', () => { expect(text).toContain('graded') })`,
}

/** `{ file: 'line:hits …' }` over the statements in the JSON report. */
function statements(project) {
  return Object.fromEntries(
    Object.values(JSON.parse(project.read('coverage/coverage-final.json'))).map(({ path, statementMap, s }) => [
      path.slice(project.root.length + 1),
      Object.keys(s)
        .map(id => `${statementMap[id].start.line}:${s[id]}`)
        .sort()
        .join(' '),
    ]),
  )
}

describe.each(['v8', 'istanbul'])('%s', provider => {
  const config = (coverage, test) => ({
    'vitest.config.js': configFile({
      globals: true,
      maxWorkers: 1,
      ...test,
      coverage: { enabled: true, provider, reporter: ['json'], ...coverage },
    }),
  })

  test('a reused worker counts as a new one does, over environments and mocks', async () => {
    const project = createProject({
      ...sources,
      ...config({ include: ['src'], exclude: ['types.ts'] }),
      'src/idle.ts': 'export const idle = 1',
      'src/api/types.ts': 'export const a = 1',
    })
    for (const args of [[], ['--isolate=fresh']]) {
      const run = await project.run(args)
      expect([run.code, statements(project)], run.output).toEqual([
        0,
        { 'src/floor.js': '1:1', 'src/grade.ts': '2:2 4:3 5:2 5:3 6:1 8:0', 'src/idle.ts': '1:0' },
      ])
    }
  })

  test('a file that was collected first counts as any other', async () => {
    const project = createProject({
      ...config({}),
      'sign.js': `export function sign(n) {\n  if (n < 0) return -1\n  return 1\n}`,
      'sign.test.js': `import { sign } from './sign.js'\ntest(String(sign(2)), () => {})`,
    })
    await project.script(async load => {
      const vitest = await (await load('tutti/node')).createVitest('test', { watch: false })
      const specifications = await vitest.globTestSpecifications()
      await vitest.collectTests(specifications)
      await vitest.runTestSpecifications(specifications)
      await vitest.close()
    })
    expect(statements(project)).toEqual({ 'sign.js': '2:0 2:1 3:1' })
  })

  test('it can be switched on and off between runs, and follows an edit', async () => {
    const { value } = await createProject({ ...sources, ...config({ enabled: false, reporter: ['none'] }) }).script(
      async load => {
        const hits = []
        const onCoverage = map => hits.push(map.fileCoverageFor(`${vitest.config.root}/src/floor.js`).getLineCoverage())
        const vitest = await (
          await load('vitest/node')
        ).createVitest('test', { embedded: true, reporters: [{ onCoverage }] })
        const edit = async () => (await load('node:fs')).writeFileSync('src/floor.js', '\nexport const floor = 6')
        for (const step of [() => {}, () => vitest.enableCoverage(), () => {}, edit, () => vitest.disableCoverage()]) {
          await step()
          await vitest.runTestFiles(['low'])
        }
        await vitest.close()
        return hits
      },
    )
    expect(value).toEqual([{ 1: 1 }, { 1: 1 }, { 2: 1 }])
  })
})

test('V8 also counts the files that require loads', async () => {
  const project = createProject({
    'old.cjs': 'exports.used = () => 1\nexports.unused = () => {\n  return 2\n}',
    'a.test.js': `test('a', () => { require('./old.cjs').used() })`,
  })
  await project.run(['--coverage', '--coverage.reporter=json'])
  expect(statements(project)).toEqual({ 'old.cjs': '1:1 1:1 2:1 3:0' })
})

test.each(['src', '.', '..'])('the report folder %s is refused, and no source is lost', async folder => {
  const project = createProject(sources)
  const { code, output } = await project.cli([
    'run',
    '--globals',
    '--coverage',
    `--coverage.reportsDirectory=${folder}`,
  ])
  expect([code, project.read('src/grade.ts')]).toEqual([1, grade])
  expect(output).toContain('"coverage.reportsDirectory"')
})

test('autoUpdate tightens counts and globs where they are written, through its formatter', async () => {
  const text = (
    statements,
    lines,
  ) => `const thresholds = { autoUpdate: Math.floor, statements: ${statements}, 'src/g*': { lines: ${lines} /* grows */ } } as const
    export default { test: { coverage: { reporter: ['none'], thresholds } } } // 日本語`
  const project = createProject({ ...sources, 'vitest.config.ts': `// é\n${text(-9, 10)}` })
  const run = await project.run(['--coverage', 'low'])
  expect([run.code, project.read('vitest.config.ts')], run.output).toEqual([0, `// é\n${text(-2, 60)}`])
})

test('a custom provider transforms sources, and gets what its module takes in the worker', async () => {
  const run = await createProject({
    'vitest.config.js': configFile({
      coverage: { enabled: true, provider: 'custom', customProviderModule: './provider' },
    }),
    'provider.js': `import { createRequire } from 'node:module'
      export default {
        startCoverage() { globalThis.loaded = [] },
        takeCoverage: () => globalThis.loaded,
        async getProvider() {
          const { BaseCoverageProvider } = createRequire(import.meta.url)('vitest/coverage')
          return new class extends BaseCoverageProvider {
            onFileTransform(code, id) { return id.endsWith('floor.js') ? code + ';loaded.push("floor")' : null }
            onAfterSuiteRun({ coverage }) { this.taken = coverage }
            generateCoverage() { return this.taken }
            reportCoverage(taken, { allTestsRun }) { log(taken + ' ' + allTestsRun) }
          }()
        },
      }`,
    'floor.js': 'export const floor = 5',
    'a.test.js': `import './floor.js'\ntest('a', () => {})`,
  }).run()
  expect([run.code, run.log], run.output).toEqual([0, ['floor true']])
})
