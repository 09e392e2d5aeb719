import { execFileSync } from 'node:child_process'
import { basename } from 'node:path'
import { expect, test } from 'vitest'
import { importGraph } from '../support/import-graph.js'
import { createProject } from '../support/project.js'

test('related follows static, aliased and dynamic imports, but not types', async () => {
  const project = createProject({ ...importGraph, 'notes.md': '' })
  async function related(...files) {
    const { code, output } = await project.cli([
      'related',
      ...files,
      '--run',
      '--globals',
      '--reporter=json',
      '--outputFile=out.json',
    ])
    expect(code, output).toBe(0)
    const { testResults } = JSON.parse(project.read('out.json'))
    return testResults.map(file => basename(file.name, '.test.ts')).sort()
  }
  expect(await related('src/rate.ts')).toEqual(['aliased', 'direct', 'lazy'])
  expect(await related(project.path('src/name.ts'), 'direct.test.ts')).toEqual(['direct', 'name'])
  expect(await related('notes.md')).toEqual([])
})

test('--changed follows unstaged, staged, new and committed files, and a manifest selects all', async () => {
  const project = createProject({ ...importGraph, '.gitignore': 'node_modules' })
  const identity = ['-c', 'user.name=a', '-c', 'user.email=a@example.com']
  const git = (...args) =>
    execFileSync('git', [...identity, ...args], { cwd: project.root, env: { PATH: process.env.PATH }, stdio: 'pipe' })
  async function changed(...args) {
    const { code, states, output } = await project.run(['--changed', ...args])
    expect(code, output).toBe(0)
    return Object.keys(states).sort()
  }
  git('init', '-b', 'main')
  git('add', '.')
  git('commit', '-m', 'start')
  expect(await changed()).toEqual([])

  git('switch', '-c', 'feature')
  project.write('src/rate.ts', 'export const rate = 1 + 1')
  expect(await changed()).toEqual(['aliased', 'direct', 'lazy'])

  git('commit', '-am', 'edit')
  project.write('src/name.ts', `export const name = 'store'`)
  git('add', '.')
  project.write('new.test.ts', `test('new', () => {})`)
  expect(await changed()).toEqual(['name', 'new'])

  git('stash', '--include-untracked')
  expect(await changed('main')).toEqual(['aliased', 'direct', 'lazy'])
  project.write('package.json', '{ "type": "module", "private": true }')
  expect(await changed()).toEqual(['aliased', 'direct', 'lazy', 'name'])
  expect(await project.cli(['run', '--changed', 'origin/main'])).toMatchObject({
    code: 1,
    output: expect.stringContaining('origin/main'),
  })
})
