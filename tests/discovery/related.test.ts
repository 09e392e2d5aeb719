import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { relative } from 'pathe'
import { expect, test } from 'vitest'
import { GitVCSProvider } from '../../src/discovery/git.js'
import { embed } from '../support/embed.js'
import { inputChanges, inputKinds } from '../support/input-kinds.js'
import { createProject } from '../support/project.js'

/** Makes each change of `changes.json`, and logs the files that are related to it. None of them ever runs. */
async function relateChanges({ open, fs, resolve }) {
  const vitest = await open({ root: 'app' })
  for (const [path, text] of JSON.parse(fs.readFileSync('changes.json', 'utf8'))) {
    if (text === null) fs.rmSync(path)
    else fs.writeFileSync(path, text)
    vitest.config.related = [resolve(path)]
    const specifications = await vitest.getRelevantTestSpecifications()
    log(specifications.map(({ moduleId }) => /([\w-]+)\.test/.exec(moduleId)[1]).sort())
  }
}

test('each kind of input selects the one file that has it', async () => {
  const project = await embed({ ...inputKinds, 'changes.json': JSON.stringify(inputChanges) }, relateChanges)
  expect(project.takeLog()).toEqual(inputChanges.map(([, , name]) => name))
})

test('what does not compile, does not resolve or works out a name is related to every file', async () => {
  const changes = ['notes.md', 'browser.js', 'in-environment.js', 'in-setup.js'].map(name => [`app/${name}`, ''])
  const files = {
    'changes.json': JSON.stringify(changes),
    'app/vitest.config.js': `function transform(_, id) {
        if (id.endsWith('side.js') && this.environment.name === 'client') return 'import "./browser.js"'
        if (id.endsWith('rooted.test.js')) this.addWatchFile(import.meta.dirname)
      }
      export default { plugins: [{ name: 'side', transform }], test: { globalSetup: 'global.js' } }`,
    'app/global.js': `import './in-setup.js'`,
    'app/in-setup.js': '',
    'app/browser.js': '',
    'app/middle.js': '(((',
    'app/environment.js': `import './in-environment.js'`,
    'app/in-environment.js': '',
    'app/broken.test.js': `import './middle.js'`,
    'app/lost.test.js': `import './gone.js'`,
    'app/computed.test.js': 'await import(process.env.NAME)',
    'app/required.test.js': 'require(process.env.NAME)',
    'app/mocked.test.js': `import 'editor'; vi.mock('editor', () => ({}))`,
    'app/custom.test.js': `// @${'vitest'}-environment ./environment.js`,
    'app/dom.test.js': `// @${'vitest'}-environment jsdom\nimport './side.js'`,
    'app/side.js': '',
    'app/rooted.test.js': '',
  }
  expect((await embed(files, relateChanges)).takeLog()).toEqual([
    'broken,computed,lost,required,rooted',
    'broken,computed,dom,lost,required,rooted',
    'broken,computed,custom,lost,required,rooted',
    'broken,computed,custom,dom,lost,mocked,required,rooted',
  ])
})

test('what a config imports selects every file, snapshots their own file, and a type the type tests', async () => {
  const changes = ['shared.js', '__snapshots__/a.test.js.snap', 'types.ts'].map(name => [`app/${name}`, ''])
  const files = {
    ...Object.fromEntries(changes),
    'changes.json': JSON.stringify(changes),
    'app/vitest.config.js': `import './shared.js'; export default { test: { typecheck: { enabled: true } } }`,
    'app/a.test.js': '',
    'app/b.test.js': '',
    'app/typed.test-d.ts': `import type {} from './types'`,
  }
  expect((await embed(files, relateChanges)).takeLog()).toEqual(['a,b,typed', 'a', 'typed'])
})

function repository(files) {
  const project = createProject(files)
  const settings = ['user.name=a', 'user.email=a@example.com', 'protocol.file.allow=always'].flatMap(one => ['-c', one])
  const git = (...args) =>
    execFileSync('git', [...settings, ...args], { cwd: project.root, env: { PATH: process.env.PATH }, stdio: 'pipe' })
  git('init', '-b', 'main')
  git('add', '.')
  git('commit', '-m', 'start')
  const changed = async changedSince => {
    const paths = await new GitVCSProvider().findChangedFiles({ root: project.root, changedSince })
    return paths.map(path => relative(project.root, path)).sort()
  }
  return { project, git, changed }
}

test('a deleted file has changed, and a renamed one under both names', async () => {
  const { project, git, changed } = repository({ 'a.js': 'export const a = 1', 'b.js': 'export const b = 2' })
  rmSync(project.path('a.js'))
  git('mv', 'b.js', 'c.js')
  expect(await changed(true)).toEqual(['a.js', 'b.js', 'c.js'])
  git('commit', '-am', 'move')
  expect(await changed('HEAD~1')).toEqual(['a.js', 'b.js', 'c.js'])
})

test('files have changed inside a submodule that is new, edited or moved to another commit', async () => {
  const library = repository({ 'a.js': '', 'b.js': '' })
  const { project, git, changed } = repository({})
  git('submodule', 'add', library.project.root, 'lib')
  expect(await changed(true)).toEqual(['.gitmodules', 'lib', 'lib/a.js', 'lib/b.js', 'lib/package.json'])
  git('commit', '-m', 'add')
  git('config', 'submodule.lib.ignore', 'all')
  project.write('lib/a.js', '// edited')
  project.write('lib/new.js', '')
  expect(await changed(true)).toEqual(['lib', 'lib/a.js', 'lib/new.js'])
  git('-C', 'lib', 'add', '.')
  git('-C', 'lib', 'commit', '-m', 'edit')
  git('config', '--unset', 'submodule.lib.ignore')
  git('commit', '-am', 'move')
  expect([await changed(true), await changed('HEAD~1')]).toEqual([[], ['lib', 'lib/a.js', 'lib/new.js']])
})
