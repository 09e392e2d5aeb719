import * as fs from 'node:fs'
import { expect, test } from 'vitest'
import { unpackReport } from '../../../src/executors/incremental/report.js'
import { Store } from '../../../src/executors/incremental/store.js'
import { createProject } from '../../support/project.js'

const record = (name, more) => ({ time: 1, inputs: { sights: [name] }, report: `report of ${name}`, ...more })
const reportsOf = (store, file) => store.entriesOf(file).map(entry => store.read(file, entry)?.report)

test('writers share a store, and a file keeps its latest records and one obstacle', () => {
  const dir = createProject({}).path('store')
  const [one, other] = [new Store(dir), new Store(dir)]
  one.write('a', record('first'))
  other.write('b', record('theirs'))
  for (const name of ['x', 'y']) one.write('a', record(name, { obstacle: 'it failed' }))
  expect([reportsOf(new Store(dir), 'a'), reportsOf(new Store(dir), 'b')]).toEqual([
    ['report of y', 'report of first'],
    ['report of theirs'],
  ])
  for (const name of '01234567899') one.write('a', record(name))
  const later = new Store(dir)
  expect(reportsOf(later, 'a').map(text => text.at(-1))).toEqual([...'98765432'])
  later.touch(later.entriesOf('a').at(-1))
  expect(reportsOf(new Store(dir), 'a')[0]).toBe('report of 2')
})

test('a record that is cut short, altered, of another file or of another version is a miss', () => {
  const dir = createProject({}).path('store')
  const store = new Store(dir)
  for (const file of ['a', 'b']) store.write(file, record(file))
  const [a, b] = ['a', 'b'].map(file => `${dir}/v1/${store.entriesOf(file)[0].name}`)
  const text = fs.readFileSync(a, 'utf8')
  const damages = [
    '',
    '{}\n{}\n',
    text.slice(0, -1),
    text.replace('of a', 'of c'),
    text.replace('"format":1', '"format":2'),
  ]
  for (const damaged of [...damages, fs.readFileSync(b)]) {
    fs.writeFileSync(a, damaged)
    expect(reportsOf(new Store(dir), 'a')).toEqual([undefined])
  }
  fs.writeFileSync(a, text)
  expect(reportsOf(new Store(dir), 'a')).toEqual(['report of a'])
})

test('past its size the oldest records go, and no file of anyone else', () => {
  const project = createProject({ 'store/v1/notes.txt': 'x'.repeat(5000) })
  const store = new Store(project.path('store'))
  for (const name of 'abc') store.write('file', record(name))
  store.trim(store.entriesOf('file')[0].size * 2.5)
  expect(reportsOf(new Store(project.path('store')), 'file')).toEqual(['report of c', 'report of b'])
  expect(project.exists('store/v1/notes.txt')).toBe(true)
})

test('a store that cannot be written is mentioned once', () => {
  const failures = []
  const store = new Store(createProject({ store: 'a file' }).path('store'), error => failures.push(error.code))
  for (const file of ['a', 'b']) store.write(file, record(file))
  expect([failures, reportsOf(store, 'a')]).toEqual([['ENOTDIR'], []])
})

test('a record of version 1 opens', () => {
  const store = new Store(`${import.meta.dirname}/../../fixtures/stored/incremental`)
  const { inputs, report, obstacle } = store.read(':a.test.js', store.entriesOf(':a.test.js')[0])
  const { recording, importDurations } = unpackReport(report, '/ci/project', name => `the value of ${name}`)
  expect([obstacle, Object.keys(inputs.variables.read)]).toEqual([undefined, ['REGION']])
  expect(inputs.sources.map(({ id, part }) => [id, part.ran])).toEqual([
    ['./a.test.js', '1'],
    ['./shop.js', '10'],
  ])
  expect(inputs.sights.map(line => line.split('\n').slice(1))).toContainEqual(['content', 'price.txt'])
  expect(recording.find(({ type }) => type === 'log').log.content).toBe('the value of REGION\n')
  expect(recording.findLast(({ step }) => step === 'test-finished').result.state).toBe('pass')
  expect(Object.keys(importDurations()).sort()).toEqual(['/ci/project/a.test.js', '/ci/project/shop.js'])
})
