import { expect, test } from 'vitest'
import { configFile, expectPasses } from '../support/project'

const twice = text => ({ 'a.test.js': text, 'b.test.js': text })

test.for(['vmThreads', 'vmForks'])('in %s, files are isolated also with isolate: false', pool => {
  const files = twice(`test('t', () => { expect(globalThis.mark).toBe(undefined); globalThis.mark = 1 })`)
  return expectPasses(2, files, [`--pool=${pool}`, '--no-isolate', '--maxWorkers=1'])
})

test('the heap of a file holds nothing of the one before it', async () => {
  const files = {
    'heavy.test.js': `const numbers = new Array(1e7).fill(1.5); test('larger, so first', () => { numbers[0]++ })`,
    'light.test.js': `test('t', () => {})`,
    'heap.js': `export default class { onTestModuleEnd(module) { log(module.diagnostic().heap) } }`,
  }
  const { log } = await expectPasses(2, files, ['--logHeapUsage', '--maxWorkers=1', '--reporter=./heap.js'])
  expect(log.map(bytes => bytes > 80e6)).toEqual([true, false])
})

test.for([
  ['process._getActiveHandles()', 'process._getActiveHandles = () => []'],
  ['process.moduleLoadList', 'delete process.moduleLoadList'],
])('where %s does not work, each file gets a new worker, with one warning', async ([member, change]) => {
  const files = {
    ...twice(`test('t', () => log(process.pid))`),
    'other-node.cjs': change,
    'vitest.config.js': configFile({ execArgv: ['--require', './other-node.cjs'] }),
  }
  const { log, output } = await expectPasses(2, files, ['--maxWorkers=1'])
  expect([new Set(log).size, output.match(/^Warning: .*/gm)]).toEqual([2, [expect.stringContaining(member)]])
})
