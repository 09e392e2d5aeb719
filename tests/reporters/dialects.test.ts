import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { configFile, createProject } from '../support/project.js'

const tests = {
  't/a.test.js': `describe('outer', () => { describe('inner', () => {
      test('{basename}', async ({ annotate }) => {
        await annotate('picture', { body: 'AAEC', contentType: 'image/png' })
        Promise.reject(new Error('loose'))
        console.log('chatter')
        await new Promise(resolve => setTimeout(resolve, 5))
        expect(process.env.OS).toBe('linux')
      }) }) })`,
}

test('reports go where the dialect puts them', async () => {
  const reporters = ['verbose', 'json', 'junit', 'html', 'blob', 'github-actions']
  const project = createProject({
    ...tests,
    'vitest.config.js': configFile({ name: 'shop', globals: true, includeTaskLocation: true, reporters }),
  })
  const paths = [
    'html/index.html',
    '.vitest-reports/blob.json',
    '.vitest/index.html',
    '.vitest/ui',
    '.vitest/blob/blob.json',
    '.vitest/json/output.json',
    '.vitest/junit/output.xml',
  ]
  const four = await project.cli(['run', '--compat=4'], { env: { GITHUB_STEP_SUMMARY: '4.md' } })
  expect(paths.filter(path => project.exists(path))).toEqual(paths.slice(0, 2))
  for (const part of ['{"numTotalTestSuites"', '<testsuite name="Unhandled errors"', 't/a.test.js:2:7 > outer'])
    expect(four.output).toContain(part)
  expect(four.output).toMatch(/Duration .*\(transform \d+m?s, setup/)
  expect(project.read('4.md')).toMatch(/^## Vitest Test Report/)

  const five = await project.cli(['run', '--compat=5'], { env: { GITHUB_STEP_SUMMARY: '5.md' } })
  expect(paths.filter(path => project.exists(path))).toEqual(paths)
  expect(five.output).not.toMatch(/numTotalTestSuites|<testsuite/)
  expect(five.output).toContain('t/a.test.js:2 > outer')
  const shares = /Duration .*\((.*)\)/
    .exec(five.output)[1]
    .split(', ')
    .map(part => Number(/^\w+ (\d+)%$/.exec(part)[1]))
  expect(shares).toEqual(shares.toSorted((a, b) => b - a))
  expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(100, -1)
  expect(project.read('.vitest/junit/output.xml')).toContain('<testsuite name="vitest unhandled errors"')
  expect(project.read('5.md')).toMatch(/^## \(shop\) Vitest Test Report/)
})

test('the options of junit, json, html, the job summary and the theme', async () => {
  const all = '{title}|{filename}|{basename}|{displayName}|{classname}|{suitename}'
  const project = createProject({
    ...tests,
    'vitest.config.js': `export default { test: { compat: '5', name: 'shop', globals: true, silent: true, ui: { theme: 'dark' }, reporters: [
      'agent',
      ['junit', { suiteNameTemplate: '${all}', titleTemplate: '${all}', classnameTemplate: ({ suitename }) => suitename.toUpperCase(), ancestorSeparator: '/', stackTrace: false }],
      ['json', { stdout: true }],
      ['json', { stdout: true, outputFile: 'own.json' }],
      ['html', { outputDir: 'one', singleFile: true }],
      ['html', { outputDir: 'two' }],
      ['github-actions', { jobSummary: { title: 'Shop', outputPath: 'summary.md' } }],
    ] } }`,
  })
  const { output } = await project.cli(['run'])
  const xml = project.read('.vitest/junit/output.xml')
  expect(xml).toContain('<testsuite name="outer|t/a.test.js|a.test.js|shop|{classname}|{suitename}"')
  expect(xml).toContain('classname="OUTER" name="{basename}|t/a.test.js|a.test.js|shop|outer/inner|outer"')
  expect(xml).not.toContain('❯')
  expect([output.match(/numTotalTestSuites/g).length, project.exists('own.json')]).toEqual([1, true])
  expect(output).not.toMatch(/^chatter/m)
  expect(readdirSync(project.path('one'))).toEqual(['index.html'])
  expect(project.read('one/index.html')).toContain('data:image/png;base64,AAEC')
  expect(project.read('two/index.html')).toContain('<html lang="en" data-theme="dark">')
  expect(readdirSync(project.path('two/ui'))).toEqual([expect.stringMatching(/\.png$/)])
  expect(project.read('summary.md')).toMatch(/^## Shop/)
})

test.each([
  ['4', '.vitest-reports'],
  ['5', '.vitest/blob'],
])('labels keep runs of the same file apart, in dialect %s', async (compat, folder) => {
  const project = createProject({
    'a.test.js': `test('a', () => expect(process.env.VITEST_BLOB_LABEL).toBe('linux'))`,
    'vitest.config.js': `import { generateFileHash } from 'vitest/node'
      const spy = { onTestRunEnd: modules => modules.forEach(module => log(JSON.stringify([
        Object.entries(module.meta()), module.state(), module.id === generateFileHash('a.test.js', '', module.meta()),
      ]))) }
      export default { test: { compat: '${compat}', globals: true, reporters: ['default', spy, ...(process.env.VITEST_BLOB_LABEL ? ['blob'] : [])] } }`,
  })
  const logged = () => project.takeLog().map(line => JSON.parse(line))
  await project.cli(['run'])
  expect(logged()[0][0]).toEqual(compat === '5' ? [['__vitest_label__', null]] : [])
  for (const label of ['mac/arm', 'linux']) await project.cli(['run'], { env: { VITEST_BLOB_LABEL: label } })
  const both = [
    [[['__vitest_label__', 'mac/arm']], 'failed', true],
    [[['__vitest_label__', 'linux']], 'passed', true],
  ]
  expect(logged()).toEqual(both)
  expect(readdirSync(project.path(folder))).toEqual(['blob-linux.json', 'blob-mac-arm.json'])
  const merged = await project.cli(['--merge-reports'])
  expect([merged.code, logged()]).toEqual([1, both])
  expect(merged.output).toMatch(/FAIL +mac\/arm +a\.test\.js/)
})

test('a shard of one label does not stand in for that of another', async () => {
  const project = createProject({ 'a.test.js': `test('a', () => {})`, 'b.test.js': `test('b', () => {})` })
  for (const [label, shard] of [
    ['x', '1/2'],
    ['y', '2/2'],
  ])
    await project.cli(['run', '--globals', '--reporter=blob', `--shard=${shard}`], {
      env: { VITEST_BLOB_LABEL: label },
    })
  const { code, output } = await project.cli(['--merge-reports'])
  expect([code, output]).toEqual([1, expect.stringContaining('shard 2/2 with the label "x"')])
})

test('createReport gives a folder, and stays inside it', async () => {
  const { value } = await createProject({}).script(async load => {
    const { createVitest } = await load('vitest/node')
    const vitest = await createVitest({ watch: false })
    const report = vitest.createReport('mine')
    await report.writeFile('a.txt', '6869', 'hex')
    await report.writeFile('b.txt', ['x', Buffer.from('y')])
    const seen = [report.root.split('/').slice(-3), await report.readFile('a.txt'), await report.readFile('b.txt')]
    await report.delete('a.txt')
    vitest.config.mergeReports = 'blobs'
    for (const force of [false, true]) seen.push(await report.clean(force).then(report.readdir))
    seen.push(await report.delete('../../package.json').catch(error => error.code))
    seen.push(
      await Promise.resolve('..')
        .then(scope => vitest.createReport(scope))
        .catch(error => error.code),
    )
    await vitest.close()
    return seen
  })
  expect(value).toEqual([
    ['project', '.vitest', 'mine'],
    'hi',
    'xy',
    ['b.txt'],
    [],
    'TUTTI_INVALID_ARGUMENT',
    'TUTTI_INVALID_ARGUMENT',
  ])
})
