import fc from 'fast-check'
import { expect, test } from 'vitest'
import { ReporterAudience } from '../../src/api/extensions/audience.js'
import { ReporterHub } from '../../src/api/extensions/reporter-hub.js'
import { RunState } from '../../src/api/run-state.js'
import { Dispatcher } from '../../src/engine/dispatcher.js'
import { SnapshotTally } from '../../src/engine/snapshot-summary.js'
import { Waits } from '../../src/engine/waits.js'
import { dialects } from '../../src/model/dialect/dialect.js'
import { createFileTask, walkTasks } from '../../src/model/task-tree.js'

const PAIRS = {
  onTestModuleStart: 'onTestModuleEnd',
  onTestSuiteReady: 'onTestSuiteResult',
  onTestCaseReady: 'onTestCaseResult',
  onHookStart: 'onHookEnd',
}

/** A shape is `null` for a test, or the list of a suite's children. */
function fileOf(shapes) {
  const file = { ...createFileTask('/p/a.test.js', '/p', ''), mode: 'run' }
  const grow = (parent, shapes) =>
    shapes.map((shape, index) => {
      const task = {
        id: `${parent.id}_${index}`,
        name: `${parent.name ?? ''}/${index}`,
        type: shape ? 'suite' : 'test',
        mode: 'run',
        meta: {},
      }
      return shape ? Object.assign(task, { tasks: grow(task, shape) }) : task
    })
  return Object.assign(file, { tasks: grow(file, shapes) })
}

function eventsOf(task) {
  const step = (step, state) => ({ type: 'task', id: task.id, step, result: { state }, meta: {} })
  return [
    step(`${task.type}-prepare`, 'run'),
    step('before-hook-start', 'run'),
    step('before-hook-end', 'run'),
    ...(task.tasks?.flatMap(eventsOf) ?? []),
    step(`${task.type}-finished`, 'pass'),
  ]
}

async function dispatch(events, reporters, config = {}) {
  const [state, hub] = [new RunState(), Object.assign(new ReporterHub(new Waits()), { reporters })]
  let bails = 0
  const dispatcher = new Dispatcher({
    method: 'run',
    state,
    audience: new ReporterAudience(hub, state, () => undefined),
    snapshot: new SnapshotTally({}),
    onBail: () => bails++,
  })
  dispatcher.emit({ config: { dialect: dialects[4], ...config }, globalConfig: config }, events)
  await dispatcher.finish()
  return { state, bails, module: state.getReportedEntity(dispatcher.files[0]) }
}

const { shape } = fc.letrec(tie => ({
  shape: fc.oneof({ maxDepth: 3 }, fc.constant(null), fc.array(tie('shape'), { minLength: 1, maxLength: 3 })),
}))

test('wherever a worker dies, every task is reported once, inside its parent, and the module fails', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(shape, { minLength: 1, maxLength: 3 }), fc.nat(), async (shapes, cut) => {
      const file = fileOf(shapes)
      const all = eventsOf(file)
      const sent = all.slice(0, cut % all.length)
      const [open, ended] = [[], []]
      const idOf = subject => subject.id ?? `hook of ${subject.entity.id}`
      const reporter = Object.fromEntries(
        Object.entries(PAIRS).flatMap(([begin, end]) => [
          [begin, subject => void open.push(idOf(subject))],
          [end, subject => void ended.push([open.pop(), idOf(subject)])],
        ]),
      )
      const lost = { type: 'lost', fileId: file.id, taskId: sent.at(-1)?.id, error: { message: 'killed' } }
      const { module, state } = await dispatch(
        [{ type: 'collected', file }, ...sent, lost, { type: 'finished', fileId: file.id, measurements: {} }],
        [reporter],
      )
      expect([open, ended.filter(([began, id]) => began !== id), state.getUnhandledErrors()]).toEqual([[], [], []])
      expect(
        ended
          .map(([id]) => id)
          .filter(id => !id.startsWith('hook'))
          .sort(),
      ).toEqual([...walkTasks(file)].map(task => task.id).sort())
      expect([module.state(), [...module.children.allTests('pending')]]).toEqual(['failed', []])
    }),
    { seed: 11 },
  )
})

test('a reporter that waits sees the state of its moment, and one that throws stops no other', async () => {
  const file = fileOf([null, null])
  const seen = []
  const slow = {
    async onTestCaseResult(one) {
      await new Promise(setImmediate)
      seen.push([...one.module.children.tests('passed')].length)
    },
  }
  const { state } = await dispatch(
    [{ type: 'collected', file }, ...eventsOf(file)],
    [
      {
        onTestCaseResult() {
          throw new Error('bad reporter')
        },
      },
      slow,
    ],
  )
  expect(seen).toEqual([1, 2])
  expect(state.getUnhandledErrors().map(({ type, message }) => [type, message])).toEqual(
    Array.from({ length: 2 }, () => ['Unhandled Reporter Error', 'bad reporter']),
  )
})

test('the module that was queued is the one that ends, with its logs and measurements', async () => {
  const file = fileOf([null])
  const modules = []
  const keep = module => void modules.push(module)
  const log = content => ({ type: 'log', log: { content, type: 'stdout', taskId: file.id } })
  await dispatch(
    [
      { type: 'queued', file: createFileTask('/p/a.test.js', '/p', '') },
      log('kept'),
      { type: 'collected', file },
      ...eventsOf(file),
      { type: 'finished', fileId: file.id, measurements: { worker: { reused: true } } },
    ],
    [{ onTestModuleQueued: keep, onTestModuleEnd: keep }],
  )
  expect(modules[1]).toBe(modules[0])
  expect([
    modules[0].children.size,
    modules[0].diagnostic().worker,
    modules[0].task.logs.map(one => one.content),
  ]).toEqual([1, { reused: true }, ['kept']])
})

test.each([
  [2, true],
  [3, false],
])('with two failed tests, a bail of %i is reached: %s', async (bail, isReached) => {
  const file = fileOf([null, null])
  const failures = file.tasks.map(({ id }) => ({
    type: 'task',
    id,
    step: 'test-finished',
    result: { state: 'fail', errors: [] },
    meta: {},
  }))
  expect((await dispatch([{ type: 'collected', file }, ...failures], [], { bail })).bails > 0).toBe(isReached)
})

test('without a reporter that waits, a batch of events takes no turn for each test', async () => {
  const file = fileOf(Array.from({ length: 500 }, () => null))
  let turns = 0
  const turnsSeen = new Set()
  await dispatch(
    [{ type: 'collected', file }, ...eventsOf(file)],
    [
      {
        onTestCaseResult() {
          turnsSeen.add(turns)
          queueMicrotask(() => turns++)
        },
      },
    ],
  )
  expect([turns, turnsSeen.size]).toEqual([500, 1])
})
