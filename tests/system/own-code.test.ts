import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

const FOLDER = 'node_modules/.vite/tutti/own-code'
const files = { 'a.test.js': `test('a', () => {})`, 'b.test.js': `test('b', () => {})` }

const entriesOf = project => readdirSync(project.path(FOLDER)).map(name => project.path(`${FOLDER}/${name}`))
const inodesOf = project => entriesOf(project).map(path => statSync(path).ino)

test.for(['forks', 'threads'])('with %s, V8 accepts in the second run the code that the first saved', async pool => {
  const project = createProject(files)
  const first = await project.run([`--pool=${pool}`], { env: { DEBUG: 'tutti:cache' } })
  const saved = inodesOf(project)
  const run = await project.run([`--pool=${pool}`])
  expect(saved).toHaveLength(new Set(first.output.match(/\w+-script-\d+/g)).size)
  expect([run.code, inodesOf(project)]).toEqual([0, saved])
})

test('damaged code is replaced, and changes no result', async () => {
  const project = createProject(files)
  await project.run()
  const damaged = entriesOf(project).map(path => [path, readFileSync(path).fill(7, 500, 5000)])
  for (const [path, bytes] of damaged) writeFileSync(path, bytes)
  expect((await project.run()).states).toEqual({ a: 'passed', b: 'passed' })
  expect(damaged.filter(([path, bytes]) => bytes.equals(readFileSync(path))).map(([path]) => path)).toEqual([])
})

test.for([
  ['the cache is off', { test: { cache: false } }],
  ['cacheDir is elsewhere', { cacheDir: 'elsewhere' }],
])('nothing is saved when %s', async ([, config]) => {
  const project = createProject({ ...files, 'vitest.config.js': `export default ${JSON.stringify(config)}` })
  expect([(await project.run()).code, project.exists(FOLDER)]).toEqual([0, false])
})
