import { expect, test } from 'vitest'
import { applySelection } from '../../src/model/selection.js'
import { createFileTask, walkTasks } from '../../src/model/task-tree.js'
import { lastLineFinder } from '../../src/runner/collect/call-extents.js'

const node = (name, fields = {}, tasks = undefined) => ({
  id: name,
  name,
  mode: 'run',
  type: tasks ? 'suite' : 'test',
  tasks,
  ...fields,
})

function select(tasks, filters = {}) {
  const file = Object.assign(createFileTask('/p/a.test.ts', '/p', undefined), { tasks })
  for (const suite of walkTasks(file)) if (suite !== file) for (const child of suite.tasks ?? []) child.suite = suite
  applySelection(file, filters)
  return {
    file,
    running: [...walkTasks(file)]
      .slice(1)
      .filter(task => task.mode === 'run')
      .map(task => task.name)
      .join(' '),
  }
}

test('an only inside an only narrows it', () => {
  const tasks = [
    node('a'),
    node('S', { mode: 'only' }, [node('b'), node('c', { mode: 'only' })]),
    node('T', { mode: 'only' }, [node('d'), node('e', { mode: 'skip' })]),
  ]
  expect(select(tasks).running).toBe('S c T d')
})

test('a refused only fails its task, but not from inside a skipped suite', () => {
  const [plain, hidden] = [node('a', { mode: 'only' }), node('b', { mode: 'only' })]
  select([plain, node('S', { mode: 'skip' }, [hidden])], { allowOnly: false })
  expect([plain.result.errors[0].message, hidden.mode, hidden.result]).toEqual([
    expect.stringContaining('--allowOnly'),
    'skip',
    undefined,
  ])
})

test('filters combine, and a global pattern keeps no position between tests', () => {
  const tasks = () => [
    node('S', {}, [node('a', { tags: ['x'] }), node('ab'), node('c', { tags: ['x'] })]),
    node('T', {}, [node('a2')]),
  ]
  expect(select(tasks(), { testNamePattern: /^S a/g }).running).toBe('S a ab')
  expect(select(tasks(), { testNamePattern: 'a', tagsFilter: tags => tags.includes('x') }).running).toBe('S a')
  expect(select(tasks(), { testIds: ['T', 'c'] }).running).toBe('S c T a2')
  expect(select(tasks(), { testNamePattern: 'nothing' }).file.mode).toBe('skip')
})

test.for([
  [1, 'S a b'],
  [2, 'S a b'],
  [3, 'S a'],
  [5, 'S a'],
  [6, 'S b'],
  [8, 'S b'],
  [9, 'S a b'],
  [10, ''],
])('line %i selects "%s"', ([line, running]) => {
  const source = [
    `describe('S', () => {`,
    `  beforeEach(() => {})`,
    `  test('a :)', () => { // (`,
    '    expect(<p>it\'s (</p>).toMatch(/\\(/, `${")"}`)',
    `  })`,
    `  test.each([`,
    `  ])('b', () => {`,
    `  })`,
    `})`,
    ``,
  ].join('\n')
  const at = (line, column) => ({ location: { line, column } })
  const { file, running: got } = select([node('S', at(1, 1), [node('a', at(3, 3)), node('b', at(6, 3))])], {
    testLocations: [line],
    lastLine: lastLineFinder(source, 'a.tsx'),
  })
  expect([got, file.result?.errors[0].message]).toEqual([
    running,
    running ? undefined : 'No test found in a.test.ts in line 10',
  ])
})
