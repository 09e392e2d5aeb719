import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cutByTime, readDurations } from '../../src/engine/durations.js'
import { createProject } from '../support/project.js'

const stored = (files, version = 1) => JSON.stringify({ format: 'tutti-durations', version, files })

test('a cut loses and doubles nothing, ignores the order of discovery, and is within one file of even', () => {
  const records = fc.uniqueArray(fc.tuple(fc.string(), fc.option(fc.integer({ min: 0, max: 9000 }))), {
    selector: ([key]) => key,
  })
  fc.assert(
    fc.property(records, fc.integer({ min: 1, max: 9 }), (files, count) => {
      const keys = files.map(([key]) => key)
      const durations = new Map(files.filter(([, duration]) => duration !== null))
      const parts = cutByTime(keys, key => key, durations, count)
      expect(parts.flat().sort()).toEqual(keys.toSorted())
      expect(cutByTime(keys.toReversed(), key => key, durations, count)).toEqual(parts)
      expect(parts.filter(part => part.length > 0)).toHaveLength(Math.min(count, keys.length))
      const loads = cutByTime([...durations.keys()], key => key, durations, count).map(part =>
        part.reduce((sum, key) => sum + Math.max(durations.get(key), 1), 0),
      )
      expect(Math.max(...loads) - Math.min(...loads)).toBeLessThanOrEqual(Math.max(1, ...durations.values()))
    }),
    { seed: 12 },
  )
})

test.for([
  ['{"format":', 'Cannot read the durations'],
  ['{"name":"a package"}', 'is not a file of durations'],
  [stored({}, 2), 'has version 2'],
  [stored([]), 'has no "files"'],
  [stored({ ':a.js': '5' }), 'the duration of ":a.js"'],
])('%s is refused', ([text, message]) => {
  expect(() => readDurations(createProject({ 'times.json': text }).path('times.json'))).toThrow(message)
})

test('shards are cut by the durations that a merge wrote, and by hash while there are none', async () => {
  const file = (name, wait) => [
    `${name}.test.js`,
    `test('${name}', () => new Promise(done => setTimeout(done, ${wait})))`,
  ]
  const project = createProject(Object.fromEntries([file('a', 0), file('b', 0), file('c', 0), file('long', 1500)]))
  const shard = (index, ...args) => project.run([`--shard=${index}/2`, ...args])
  const namesOf = run => Object.keys(run.states).sort()
  const hashed = [await shard(1, '--durations=times.json', '--reporter=blob'), await shard(2, '--reporter=blob')]
  expect(hashed.map(run => namesOf(run).length)).toEqual([2, 2])
  expect(hashed[0].output).toContain('cut by a hash')

  project.write('times.json', stored({ ':deleted.test.js': 5, 'filtered:a.test.js': 7 }))
  expect((await project.cli(['--merge-reports', '--durations=times.json', '--update-durations'])).code).toBe(0)
  const durations = readDurations(project.path('times.json'))
  expect([...durations.keys()]).toEqual([
    ':a.test.js',
    ':b.test.js',
    ':c.test.js',
    ':long.test.js',
    'filtered:a.test.js',
  ])
  expect(durations.get(':long.test.js')).toBeGreaterThan(1400)

  project.write('times.json', stored({ ':a.test.js': 10, ':b.test.js': 10, ':long.test.js': 1500 }))
  expect([
    namesOf(await shard(1, '--durations=times.json')),
    namesOf(await shard(2, '--durations=times.json')),
  ]).toEqual([['long'], ['a', 'b', 'c']])
  expect((await project.cli(['run', '--shard=1/2', '--durations=times.json', '--update-durations'])).output).toContain(
    'cannot be used on a shard',
  )
})
