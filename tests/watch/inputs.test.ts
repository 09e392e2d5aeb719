import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { inputChanges, inputKinds } from '../support/input-kinds.js'
import { createProject } from '../support/project.js'

/** Makes each change of `changes.json` under a watching instance, and logs the files that ran again. */
async function watchChanges({ open, fs, until }) {
  const runs = []
  let ran = []
  const reporter = {
    onTestRunEnd: modules => (ran = modules.map(module => `${module.relativeModuleId} ${module.state()}`)),
    onWatcherStart: () => runs.push(ran.sort().join()),
  }
  await (await open({ root: 'app', watch: true, reporters: [reporter] })).start()
  for (const [path, text] of JSON.parse(fs.readFileSync('changes.json', 'utf8'))) {
    runs.length = 0
    if (text === null) fs.rmSync(path)
    else fs.writeFileSync(path, text)
    await until(() => runs.length > 0)
    log(runs[0])
  }
}

test('each kind of input reruns the one file that has it', async () => {
  const project = await embed({ ...inputKinds, 'changes.json': JSON.stringify(inputChanges) }, watchChanges)
  expect(project.takeLog()).toEqual(inputChanges.map(([, , name]) => `${name}.test.js passed`))
})

test('a broken module reruns its tests once any file mends it, and not for the files that a run writes', async () => {
  const changes = [
    ['app/found-by-plugin.txt', 'here'],
    ['app/lib/late.ts', '// new'],
    ['app/other.js', '// edited'],
    ['app/lib/late.ts', null],
  ]
  const project = await embed(
    {
      'changes.json': JSON.stringify(changes),
      'app/vitest.config.js': `import { readFileSync } from 'node:fs'
        const transform = (_, id) => void (id.endsWith('needy.js') && readFileSync('app/found-by-plugin.txt'))
        export default { plugins: [{ name: 'needy', transform }], resolve: { tsconfigPaths: true } }`,
      'app/tsconfig.json': '{ "compilerOptions": { "paths": { "~/*": ["./lib/*"] } } }',
      'app/lib/other.ts': '',
      'app/needy.js': '',
      'app/other.js': '',
      'app/plugin.test.js': `import './needy.js'; test('t', () => {})`,
      'app/paths.test.ts': `import '~/late'; test('t', () => {})`,
      'app/broken.test.js': '(((',
      'app/writes.test.js': `import fs from 'node:fs'; import './other.js'
        test('t', () => { fs.writeFileSync('app/made.cjs', '// ' + Math.random()); require('./made.cjs') })`,
    },
    watchChanges,
  )
  expect(project.takeLog()).toEqual([
    'plugin.test.js passed',
    'paths.test.ts passed',
    'writes.test.js passed',
    'paths.test.ts failed',
  ])
})

test('the debug log tells what an edit reaches', async () => {
  const project = createProject({ 'a.js': '', 'a.test.js': `import './a.js'; test('t', () => {})` })
  const body = async load => {
    const vitest = await (await load('vitest/node')).startVitest('test', [], { watch: true, globals: true })
    vitest.watcher.onFileChange(`${process.cwd()}/a.js`)
    await vitest.close()
  }
  const { output } = await project.script(body, { env: { DEBUG: 'tutti:watch' } })
  expect(output.replaceAll(`${project.root}/`, '')).toContain(
    'tutti:watch a.js reaches through their inputs:\n  a.test.js',
  )
})
