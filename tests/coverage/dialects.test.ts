import { expect, test } from 'vitest'
import { bin, configFile, createProject } from '../support/project.js'

const half = 'export const used = () => 1\nexport const unused = () => 2\n'

function statements(project) {
  return Object.fromEntries(
    Object.values(JSON.parse(project.read('coverage/coverage-final.json'))).map(({ path, statementMap, s }) => [
      path.slice(project.root.length + 1),
      Object.keys(s)
        .map(id => `${statementMap[id].start.line}:${s[id]}`)
        .join(' '),
    ]),
  )
}

test('globs and perFile follow the dialect', async () => {
  const names = ['src/a', 'src/gen/b', 'lib/src/c', 'tools/d', 'lib/tools/e']
  const thresholds = {
    'perFile': true,
    'src/**': { functions: 40 },
    'tools/**': { perFile: { statements: 90 }, lines: 100 },
  }
  const coverage = { enabled: true, reporter: 'json', include: ['src/**', 'tools'], exclude: ['gen/**'], thresholds }
  const project = createProject({
    'vitest.config.js': configFile({ coverage }),
    ...Object.fromEntries(names.map(name => [`${name}.js`, half])),
    'src/full.js': 'export const f = () => 1\nexport const g = () => 1\nexport const h = () => 1\nf(), g(), h()',
    'a.test.js': `${[...names, 'src/full'].map(name => `import './${name}.js'`).join('\n')}\ntest('a', () => {})`,
  })
  const tools = 'ERROR: Coverage for statements (50%) does not meet per-file threshold (90%) for tools/d.js'
  const four = await project.run(['--compat=4'])
  expect(Object.keys(statements(project))).toEqual([
    'lib/src/c.js',
    'lib/tools/e.js',
    'src/a.js',
    'src/full.js',
    'tools/d.js',
  ])
  expect(four.output.match(/ERROR.*/g)).toEqual([
    'ERROR: Coverage for functions (0%) does not meet "src/**" threshold (40%) for src/a.js',
    tools,
  ])
  const five = await project.run(['--compat=5'])
  expect(Object.keys(statements(project))).toEqual(['src/a.js', 'src/full.js', 'src/gen/b.js', 'tools/d.js'])
  expect([five.code, five.output.match(/ERROR.*/g)]).toEqual([1, [tools]])
})

test('autoUpdate gets the previous threshold, and ignoreNode leaves nodes out', async () => {
  const project = createProject({
    'vitest.config.js': `export default { test: { coverage: { enabled: true, reporter: 'json',
      ignoreNode: (node, type) => type === 'statement' && node.type === 'DebuggerStatement',
      thresholds: { perFile: { lines: 1 }, lines: 10, autoUpdate: (next, previous) => (next + previous) / 2 } } } }`,
    'coverage/.tmp/notes.txt': 'mine',
    'a.js': 'export function f() {\n  debugger\n  return 1\n}\nexport const one = 1',
    'a.test.js': `import './a.js'\ntest('a', () => {})`,
  })
  const run = await project.run(['--coverage.clean=false'])
  expect(project.read('coverage/.tmp/notes.txt')).toBe('mine')
  expect(statements(project), run.output).toEqual({ 'a.js': '3:0 5:1' })
  expect(project.read('vitest.config.js')).toContain('perFile: { lines: 1 }, lines: 30,')
})

test.each(['forks', 'threads'])('autoAttachSubprocess counts processes and threads in %s', async pool => {
  const body = 'function f(x) {\n  if (x)\n    return 1\n  return 2\n}\nf(process.argv[2])\n'
  const project = createProject({
    'vitest.config.js': configFile({
      pool,
      maxWorkers: 1,
      coverage: { enabled: true, reporter: 'json', include: ['src'] },
    }),
    'src/child.js': `#!/usr/bin/env node\r\n${body.replaceAll('\n', '\r\n')}`,
    'src/common.cjs': `\uFEFF${body}`,
    'src/thread.js': body,
    'src/typed.ts': `interface A {\n  a: string\n}\n${body.replace('(x)', '(x: A)')}`,
    'src/rewritten.js': body,
    'hooks.js': `import { readFileSync } from 'node:fs'
      import { transformWithOxc } from 'vite'
      export async function load(url, context, next) {
        if (!/typed|rewritten/.test(url)) return next(url, context)
        const { code, map } = await transformWithOxc(readFileSync(new URL(url), 'utf8'), url.split('/').pop())
        const comment = '//# source' + 'MappingURL=data:application/json;base64,' + btoa(JSON.stringify(map))
        return { format: 'module', shortCircuit: true, source: url.endsWith('.ts') ? code + comment : ';'.repeat(500) + code }
      }`,
    'loaded.js': `import { register } from 'node:module'
      register('./hooks.js', import.meta.url)
      await import('./src/typed.ts')
      await import('./src/rewritten.js')`,
    'a.test.js': `import { execFileSync } from 'node:child_process'
      import { Worker } from 'node:worker_threads'
      import './src/typed.ts'
      test('a', async () => {
        for (const args of [['src/child.js'], ['src/child.js', 'x'], ['src/common.cjs'], ['loaded.js', 'x']])
          execFileSync(process.execPath, args, { env: {} })
        await new Promise(settle => new Worker('./src/thread.js').on('exit', settle))
      }, 30_000)`,
  })
  const run = await project.run(['--coverage.autoAttachSubprocess'])
  expect([run.code, statements(project)], run.output).toEqual([
    0,
    {
      'src/child.js': '3:2 4:1 5:1 7:2',
      'src/common.cjs': '2:1 3:0 4:1 6:1',
      'src/rewritten.js': '2:0 3:0 4:0 6:0',
      // For a thread, Node reads the variable from the real environment, which only the main thread can change.
      'src/thread.js': pool === 'forks' ? '2:1 3:0 4:1 6:1' : '2:0 3:0 4:0 6:0',
      'src/typed.ts': '5:2 6:1 7:1 9:2',
    },
  ])
  expect(project.exists('coverage/.tutti.tmp')).toBe(false)
})

test('a second run in the same folder of reports fails in dialect 5, until the first has gone', async () => {
  const project = createProject({
    'vitest.config.js': configFile({ globals: true, coverage: { enabled: true, reporter: 'json' } }),
    'slow.test.js': `test('slow', () => { console.log('began'); return new Promise(() => {}) }, 60_000)`,
    'quick.test.js': `test('quick', () => {})`,
  })
  const first = project.node([bin, 'run', 'slow', '--compat=5'])
  await expect.poll(first.output, { timeout: 20_000 }).toContain('began')
  const second = await project.cli(['run', 'quick', '--compat=5'])
  expect([second.code, second.output]).toEqual([
    1,
    expect.stringContaining(`in use by another Vitest process (pid ${first.child.pid})`),
  ])
  expect((await project.cli(['run', 'quick', '--compat=4'])).code).toBe(0)
  first.child.kill('SIGKILL')
  await first.ended
  expect((await project.cli(['run', 'quick', '--compat=5'])).code).toBe(0)
})

test('a custom provider gets the files of the run and its folders', async () => {
  const project = createProject({
    'vitest.config.js': configFile({
      coverage: { enabled: true, provider: 'custom', customProviderModule: './provider.js' },
    }),
    'provider.js': `import { existsSync } from 'node:fs'
      import { relative } from 'pathe'
      export default {
        startCoverage: options => log([options.autoAttachSubprocess, relative('.', options.reportsDirectory)].join()),
        takeCoverage: ({ coverageFilesDirectory: path }) => log([relative('.', path), existsSync(path)].join()),
        async getProvider() {
          const { BaseCoverageProvider } = await import('vitest/node')
          return new (class extends BaseCoverageProvider {
            onTestRunStart(files) { log(files.map(file => relative('.', file.moduleId)).join()) }
            onAfterSuiteRun() {}
            generateCoverage() { return this.createCoverageMap() }
          })()
        },
      }`,
    'a.test.js': `test('a', () => {})`,
  })
  const run = await project.run()
  expect(run.log, run.output).toEqual(['a.test.js', 'false,coverage', 'coverage/.tutti.tmp,true'])
})
