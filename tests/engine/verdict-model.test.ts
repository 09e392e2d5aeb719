import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { get } from 'node:http'
import { basename } from 'node:path'
import { pathToFileURL } from 'node:url'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { builtPackage, createProject } from '../support/project.js'
import { Model, sourceOf } from '../support/verdict-model.js'

const SEEDS = process.env.VERDICT_SEEDS?.split(',').map(Number) ?? [1, 2, 3]
const STEPS = 60

const name = fc.constantFrom('one', 'two', 'three', 'four')
// The first two have the same hash.
const path = fc.constantFrom('Aa.test.js', 'BB.test.js', 'c.test.js')
const rarely = fc.nat(7).map(number => number === 0)
const kind = fc.constantFrom('passes', 'passes', 'passes', 'passes', 'fails', 'leaks', 'skipped')
const tests = fc.uniqueArray(fc.record({ name, kind }), { minLength: 1, selector: one => one.name })
const content = fc.record({ tests, hookFails: rarely, isBroken: rarely })
const step = fc.record({
  action: fc.constantFrom(...'edit edit edit run run file file name name cancel cancel delete close'.split(' ')),
  path,
  name,
  content,
  fromHook: rarely,
})

class ByName {
  sort = files => files.toSorted((a, b) => (a.moduleId < b.moduleId ? -1 : 1))
}

/** The first event of a new connection holds the sum of all updates. */
async function readFeed({ config: { api } }) {
  const [response] = await once(get(`http://127.0.0.1:${api.port}/__vitest__/events?token=${api.token}`), 'response')
  let text = ''
  for await (const piece of response.setEncoding('utf8')) {
    const data = /^data: (.*)\n/m.exec((text += piece))
    if (data) return JSON.parse(data[1])
  }
}

function describeFailure({ kind, entity, specification }) {
  const path = basename((specification ?? entity.module ?? entity).moduleId)
  return kind === 'test' ? `test ${path} ${entity.name}` : `${kind} ${path}`
}

/** A real instance, which does each step beside the model. */
class Subject {
  #onReady

  constructor(project, model) {
    Object.assign(this, { project, model })
  }

  async open() {
    const { createVitest } = await import(pathToFileURL(`${builtPackage}/dist/node.js`).href)
    const options = { root: this.project.root, embedded: true, maxWorkers: 1, api: { port: 0 }, passWithNoTests: true }
    const reporters = [{ onTestCaseReady: testCase => this.#onReady?.(testCase) }]
    this.vitest = await createVitest('test', { ...options, reporters, sequence: { sequencer: ByName } })
  }

  async take({ action, path, name, content, fromHook }) {
    const { vitest, project, model } = this
    const all = [...model.disk.keys()].sort()
    switch (action) {
      case 'edit':
        model.disk.set(path, content)
        project.write(path, sourceOf(content))
        return vitest.invalidateFile(path)
      case 'delete':
        model.delete(path)
        rmSync(project.path(path), { force: true })
        vitest.watcher.onFileDelete(project.path(path))
        return new Promise(setImmediate)
      case 'run':
        return this.#run({}, model.run(all))
      case 'file':
        return this.#run({ filters: [path] }, model.run(all.filter(one => one === path)))
      case 'name':
        return this.#run({ testNamePattern: name }, model.run(all, { only: name }))
      case 'cancel':
        return this.#runToGate(all, name, fromHook, () => vitest.cancelCurrentRun('keyboard-input'))
      case 'close':
        await this.#runToGate(all, name, fromHook, () => vitest.close())
        return vitest.close()
    }
  }

  async #run(request, isCancelled) {
    const { reason, ok, failures } = await this.vitest.run(request)
    expect([reason === 'interrupted', ok]).toEqual([isCancelled, !isCancelled && failures.length === 0])
  }

  async #runToGate(paths, gate, fromHook, stop) {
    let stopping
    this.#onReady = async testCase => {
      if (testCase.name !== gate || testCase.result().state !== 'pending') return
      await new Promise(setImmediate)
      stopping ??= stop()
      if (fromHook) await stopping
    }
    this.vitest.provide('gate', gate)
    const running = this.#run({}, this.model.run(paths, { gate }))
    this.vitest.provide('gate', undefined)
    await running
    await stopping
    this.#onReady = undefined
  }
}

test.for(SEEDS)(
  'after any steps, the verdict and the page are those of the model: seed %i',
  async seed => {
    const model = new Model()
    const subject = new Subject(createProject({}), model)
    const steps = fc.sample(step, { seed, numRuns: STEPS, unbiased: true })
    await subject.open()
    try {
      for (const [index, one] of steps.entries()) {
        await subject.take(one)
        const place = `step ${index}: ${JSON.stringify([one.action, one.path, one.name, [...model.disk]])}`
        const { ok, failures } = subject.vitest.verdict()
        const expected = model.failures.sort()
        expect([ok, failures.map(describeFailure).sort()], place).toEqual([expected.length === 0, expected])
        if (one.action === 'close') {
          model.standing.clear()
          await subject.open()
        }
        const { verdict, modules } = await readFeed(subject.vitest)
        const shown = modules.flatMap(module =>
          module.children.map(task => `${module.name} ${task.name} ${task.state}`),
        )
        expect([verdict.ok, shown.sort()], place).toEqual([model.failures.length === 0, model.tests.sort()])
        expect(modules.map(module => module.name).sort(), place).toEqual([...model.standing.keys()].sort())
      }
    } finally {
      await subject.vitest.close()
    }
  },
  180_000,
)
