import fc from 'fast-check'
import { expect, test } from 'vitest'
import { lanesOf } from '../../src/ui/time/lanes.js'
import { NO_FILTER, rowsOf } from '../../src/ui/tree/rows.js'

const name = fc.constantFrom('red', 'Green', 'blue')
const state = fc.constantFrom('passed', 'failed', 'skipped')
const leaf = fc.record({ id: fc.uuid(), name, state, tags: fc.subarray(['db', 'slow']) })
const group = child => ({ id: fc.uuid(), name, state, children: fc.array(child, { minLength: 1, maxLength: 4 }) })
const modules = fc.array(fc.record({ ...group(fc.oneof(leaf, fc.record(group(leaf)))), project: fc.constant('') }), {
  maxLength: 4,
})
const filter = fc.record({
  text: fc.constantFrom('e', 'green', 'RED blue'),
  states: fc.subarray(['passed', 'failed']),
  tag: fc.constantFrom('', 'db'),
})

const pathsOf = task => (task.children ? task.children.flatMap(pathsOf).map(path => [task, ...path]) : [[task]])

test('a filter shows exactly the tests that meet it, each under its ancestors', () => {
  fc.assert(
    fc.property(modules, filter, (all, { text, states, tag }) => {
      const wanted = all.flatMap(pathsOf).filter(
        path =>
          text
            .toLowerCase()
            .split(' ')
            .every(word => path.some(task => task.name.toLowerCase().includes(word))) &&
          (states.length === 0 || states.includes(path.at(-1).state)) &&
          (!tag || path.at(-1).tags.includes(tag)),
      )
      const { rows, matches } = rowsOf(all, { text, states, tag }, new Map())
      expect([rows.map(row => row.task), matches]).toEqual([[...new Set(wanted.flat())], wanted.length])
    }),
    { seed: 11 },
  )
})

test('a file that failed to load is among the failures', () => {
  const broken = { id: '1', name: 'a.test.js', state: 'failed', project: '', errors: [{}], children: [] }
  expect(rowsOf([broken], { ...NO_FILTER, states: ['failed'] }, new Map()).rows).toEqual([
    { task: broken, kind: 'module', depth: 0 },
  ])
})

test('files that overlap on one worker, as after a merge, get lanes of their own', () => {
  const file = (id, slot, start) => ({
    id,
    timing: { start, worker: { slot }, phases: { worker: 0, environment: 0, setup: 0, import: 0, tests: 100 } },
  })
  const lanes = lanesOf([file('c', 10, 0), file('a', 2, 0), file('b', 2, 50), file('d', 2, 100)])
  expect(lanes.map(lane => [lane.label, ...lane.modules.map(({ id }) => id)])).toEqual([
    ['Worker 2', 'a', 'd'],
    ['Worker 2', 'b'],
    ['Worker 10', 'c'],
  ])
})
