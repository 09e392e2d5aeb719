import { execFileSync } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { bin, builtPackage, createProject } from '../support/project.js'

const passing = `import { test } from 'vitest'\ntest('works', () => {})\ntest.skip('later', () => {})`

test('a mistake exits 1 with a message and no stack', async () => {
  const project = createProject({ 'a.test.js': passing })
  const mistakes = [
    [['--nope'], '--nope'],
    [['run', '--json'], '--reporter=json'],
    [['list', 'absent'], 'No test files found'],
    [['run', '--reporter=absent'], 'tap-flat'],
  ]
  for (const [args, message] of mistakes) {
    const { code, output } = await project.cli(args)
    expect({ code, output }).toEqual({ code: 1, output: expect.stringContaining(message) })
    expect(output).not.toMatch(/^\s+(?:at|❯) /m)
  }
})

test('help and the version need no project', async () => {
  const project = createProject({ 'vitest.config.js': 'throw new Error("loaded")' })
  expect((await project.cli(['-v'])).output).toMatch(/^tutti\/4\.1\.\d+ \S+ node-v/)
  expect((await project.cli(['--help', '--retry'])).output).toMatch(/^Options:\n(?: {2}--retry.*\n){5}$/)
})

test('bash takes the completions, which need no project', async () => {
  const project = createProject({ 'vitest.config.js': 'throw new Error("loaded")' })
  const { output } = await project.cli(['complete', 'bash'])
  expect(execFileSync('bash', ['-c', `${output}complete -p tutti`], { encoding: 'utf8' })).toContain('--testTimeout')
})

test('list prints what would run', async () => {
  const project = createProject({ 'a.test.js': passing })
  expect(await project.cli(['list'])).toMatchObject({ code: 0, output: 'a.test.js > works\n' })
  expect(JSON.parse((await project.cli(['list', '--filesOnly', '--json'])).output)).toEqual([
    { file: project.path('a.test.js') },
  ])
})

test('a signal runs global teardown, and shows in the exit code', async () => {
  const project = createProject({
    'vitest.config.js': `export default { test: { globalSetup: './setup.js' } }`,
    'setup.js': `export const teardown = () => log('torn down')`,
    'a.test.js': `test('waits', ({ signal }) => { console.log('started'); return new Promise(done => signal.onabort = done) }, 0)`,
  })
  const { child, ended, output } = project.node([join(builtPackage, 'bin/tutti.js'), 'run', '--globals'])
  await expect.poll(output, { timeout: 30_000 }).toContain('started')
  child.kill('SIGTERM')
  expect([(await ended).code, project.takeLog()]).toEqual([143, ['torn down']])
})

test('the vitest command is Tutti under the alias, and hands over to a real Vitest', async () => {
  const project = createProject({})
  const version = async () => (await project.node([join(builtPackage, 'bin/vitest.js'), '-v']).ended).output
  expect(await version()).toMatch(/^tutti\//)
  project.write('node_modules/vitest/package.json', '{ "name": "vitest", "bin": { "vitest": "./cli.mjs" } }')
  project.write('node_modules/vitest/cli.mjs', 'console.log("theirs", process.argv[2])')
  expect(await version()).toBe('theirs -v\n')
})

test('a script finds the command in the package, beside its manifest, and as the manifest names it', async () => {
  const project = createProject({ 'a.test.js': passing })
  const manifest = createRequire(join(project.root, 'a.test.js')).resolve('vitest/package.json')
  const { bin } = JSON.parse(readFileSync(manifest, 'utf8'))
  const commands = [join(builtPackage, 'vitest.mjs'), join(manifest, '../vitest.mjs'), join(manifest, '..', bin.vitest)]
  for (const command of commands)
    expect(await project.node([command, 'run']).ended).toMatchObject({
      code: 0,
      output: expect.stringContaining('1 passed'),
    })
})

test('--json replaces an earlier list, and never a file that was meant as a filter', async () => {
  const project = createProject({ 'a.test.js': passing, 'notes': 'mine', 'list.out': '[]' })
  for (const command of ['list', 'explain', 'doctor'])
    expect(await project.cli([command, '--json', 'a.test.js'])).toMatchObject({
      code: 1,
      output: expect.stringContaining('before --json'),
    })
  expect((await project.cli(['list', '--json', 'notes'])).output).toContain('notes, which is not a JSON file')
  expect([project.read('a.test.js'), project.read('notes')]).toEqual([passing, 'mine'])

  await project.cli(['list', '--json', 'list.out'])
  expect(JSON.parse(project.read('list.out'))).toMatchObject([{ name: 'works' }])
})

test("workers inherit the host's flags for profiling, also with a value in a word of its own", async () => {
  const project = createProject({ 'a.test.js': passing })
  const { code, output } = await project.node(['--cpu-prof', '--cpu-prof-dir', 'profiles', bin, 'run']).ended
  expect([code, readdirSync(project.path('profiles')).length], output).toEqual([0, 2])
})
