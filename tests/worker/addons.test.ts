import { copyFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { expect, test } from 'vitest'
import { guardAddon } from '../../src/worker/realm/addons.js'
import { configFile, createProject } from '../support/project.js'

const require = createRequire(import.meta.url)

const twice = body => ({ 'a.test.js': body, 'b.test.js': body })

async function countWorkers(project) {
  const { code, log, output } = await project.run(['--maxWorkers=1'])
  expect([code, log.length], output).toEqual([0, 2])
  return new Set(log).size
}

test('Rolldown keeps its worker, and each file gets exports of its own', async () => {
  const project = createProject(
    twice(`import { rolldown } from 'rolldown'
    test('t', async ({ task }) => {
      const plugin = { name: 'own', resolveId: id => id, load: () => 'console.log("' + task.file.name + '")' }
      const { output } = await (await rolldown({ input: 'main', plugins: [plugin] })).generate()
      expect(output[0].code).toContain(task.file.name)
      const addon = Object.values(require.cache).find(({ id }) => id.endsWith('.node')).exports
      expect([addon.mark, addon.BindingBundler.prototype.mark]).toEqual([undefined, undefined])
      addon.mark = addon.BindingBundler.prototype.mark = 1
      log(process.pid)
    })`),
  )
  expect(await countWorkers(project)).toBe(1)
})

test('any other addon retires its worker, unless the user vouches for it', async () => {
  const project = createProject({
    ...twice(`test('t', () => { expect(require('own/own.node').transform).toBeTypeOf('function'); log(process.pid) })`),
    'node_modules/own/package.json': '{ "name": "own" }',
  })
  require('lightningcss')
  copyFileSync(
    Object.keys(require.cache).find(path => /lightningcss\..*\.node$/.test(path)),
    project.path('node_modules/own/own.node'),
  )
  expect(await countWorkers(project)).toBe(2)
  project.write('vitest.config.js', configFile({ statelessAddons: ['ow*'] }))
  expect(await countWorkers(project)).toBe(1)
})

test("sharp's addon is in doubt once it does more than at its import, and gets its threads back", () => {
  const [doubts, undo] = [[], []]
  let threads = 8
  const addon = { cache() {}, concurrency: count => (threads = count ?? threads), addedLater() {} }
  guardAddon('@img/sharp-linux-x64', addon, { doubt: reason => doubts.push(reason), undo: step => undo.push(step) })

  addon.cache(50, 20, 100)
  addon.concurrency(1)
  undo.pop()()
  expect([doubts, threads]).toEqual([[], 8])
  addon.addedLater()
  expect(doubts).toEqual(['it used a native addon that keeps state, @img/sharp-linux-x64'])
})

test("better-sqlite3's connections are closed after the file, and what holds for the process puts it in doubt", () => {
  const [doubts, undo, closed] = [[], [], []]
  class Database {
    constructor(name) {
      this.name = name
    }
    exec() {}
    close() {
      closed.push(this.name)
    }
  }
  const addon = { Database }
  guardAddon('better-sqlite3', addon, { doubt: reason => doubts.push(reason), undo: step => undo.push(step) })

  const connection = new addon.Database('a.db')
  connection.exec('pragma cache_size = 1')
  undo.pop()()
  expect([doubts, closed]).toEqual([[], ['a.db']])
  connection.exec('PRAGMA HARD_HEAP_LIMIT = 1')
  expect(doubts).toHaveLength(1)
})
