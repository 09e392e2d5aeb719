import { execFileSync } from 'node:child_process'
import { symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Checkout } from '../../../src/executors/queue/checkout.js'
import { confine } from '../../../src/executors/queue/confine.js'
import { Playback } from '../../../src/executors/queue/playback.js'
import { Relocation } from '../../../src/executors/queue/relocation.js'
import { createFileTask } from '../../../src/model/task-tree.js'
import { createProject } from '../../support/project.js'

test('a path from the queue cannot leave its folder', () => {
  const project = createProject({ 'inner/file': '', '../other/file': '' })
  symlinkSync('../other', project.path('exit'))
  symlinkSync('../nothing', project.path('dangling'))
  symlinkSync('inner', project.path('alias'))
  for (const path of ['inner/file', 'new/deep/file', 'alias/new', '..name'])
    expect(confine(project.root, path)).toBe(project.path(path))
  for (const path of [
    '../other/file',
    project.path('../other/file'),
    `${project.root}-twin/file`,
    'exit/new',
    'dangling',
    'dangling/new',
    '.git/hooks/pre-commit',
  ]) {
    expect(() => confine(project.root, path), path).toThrow(expect.objectContaining({ code: 'TUTTI_QUEUE_PATH' }))
  }
})

test.for([
  ['a snapshot', { type: 'snapshot-file', path: '../stray', content: 'x' }],
  ['an attachment', { type: 'artifact', artifact: { type: 'a', attachments: [{ path: '../../stray' }] } }],
  ['an attachment without content', { type: 'artifact', artifact: { type: 'a', attachments: [{ path: 'a.txt' }] } }],
])('a result with a bad path for %s fails its file, and writes nothing', ([, event]) => {
  const project = createProject({})
  const events = []
  const playback = new Playback({ emit: (_, more) => events.push(...more) }, project.root, undefined)
  const specification = {
    moduleId: project.path('a.test.js'),
    project: { name: '', config: { root: project.root, attachmentsDir: project.path('attached') } },
  }
  const recording = [{ type: 'queued', file: createFileTask('/agent/a.test.js', '/agent', '') }, event]
  const attachments = new Map([['../../stray', Buffer.from('x')]])
  playback.play({ agent: 'one', folder: '/agent', recording, attachments, coverage: [] }, specification)
  playback.saveSnapshots()
  expect(events.map(({ type }) => type)).toEqual(['queued', 'lost', 'finished'])
  expect(project.exists('../stray')).toBe(false)
})

test("only whole mentions of the agent's folder move, each once", () => {
  const relocation = new Relocation('/my app', '/my app/$& copy')
  expect(relocation.text('at f (/my app/a.js:1) file:///my%20app/b.js /srv/my app/c /my apple/d')).toBe(
    'at f (/my app/$& copy/a.js:1) file:///my%20app/$&%20copy/b.js /srv/my app/c /my apple/d',
  )
  const error = { message: '/my app/a', actual: '/my app/a' }
  error.cause = error
  relocation.event({ type: 'task', result: { errors: [error, error] } })
  expect(error).toMatchObject({ message: '/my app/$& copy/a', actual: '/my app/a' })
})

test('in Git, the sources are those of the whole work tree, less what is ignored or written by runs', async () => {
  const project = createProject({
    '.gitignore': 'built',
    'notes.txt': '',
    'sibling/lib.js': '',
    'app/a.test.js': '',
    'app/times.json': '',
    'built/out.js': '',
  })
  execFileSync('git', ['init', '--quiet'], { cwd: project.root })
  execFileSync('git', ['add', '.'], { cwd: project.root })
  for (const path of ['app/new.ts', 'app/new.json', 'app/agent.log', 'app/coverage/sorter.js']) project.write(path, '')
  const checkout = await Checkout.find({
    root: {
      config: { root: project.path('app'), durations: 'times.json', coverage: { reportsDirectory: 'coverage' } },
    },
    projects: [],
  })
  expect(checkout.folder).toBe(project.root)
  expect(
    [...(await checkout.digest())].map(([path, { isOptional }]) => (isOptional ? `${path}?` : path)).sort(),
  ).toEqual([
    '.gitignore',
    'app/a.test.js',
    'app/new.json?',
    'app/new.ts',
    'notes.txt',
    'package.json',
    'sibling/lib.js',
  ])
})
