import { expect, test } from 'vitest'
import { createProject } from '../support/project.js'

const DRIVER = `import { rmSync, writeFileSync } from 'node:fs'
import { PassThrough } from 'node:stream'
import { createVitest } from 'vitest/node'
export { rmSync as remove, writeFileSync as write }
export async function watch(options) {
  const stderr = new PassThrough({ encoding: 'utf8' })
  const vitest = await createVitest('test', { embedded: true, watch: true, globals: true, reporters: [{}], ...options }, {}, { stderr })
  const events = vitest.events()
  async function until(type) {
    for (;;) {
      const { value } = await events.next()
      if (value.type === type) return value
    }
  }
  async function nextRun() {
    const { testModules } = await until('testRunEnd')
    await until('watcherStart')
    return testModules.flatMap(module => module.children.size ? module.children.array().map(test => test.name) : module.state()).sort()
  }
  await vitest.start()
  return { vitest, until, nextRun, nextError: () => new Promise(heard => stderr.once('data', heard)) }
}`

test('an edit reruns what it reaches: through imports, setup files, triggers and files outside the root', async () => {
  const { value } = await createProject({
    'driver.js': DRIVER,
    'outside.js': 'export default 1',
    'app/vitest.config.js': `export default { test: { setupFiles: 'setup.js', watchTriggerPatterns: [{ pattern: /(\\w+)\\.txt$/, testsToRun: (_, [, name]) => name + '.test.js' }] } }`,
    'app/setup.js': `import './shared.js'`,
    'app/shared.js': '',
    'app/a.test.js': `import n from '../outside.js'; test('a' + n, () => {})`,
    'app/b.test.js': `test('b', () => {})`,
    'app/c.test.js': `import './later.js'; test('c', () => {})`,
  }).script(async load => {
    const { watch, write, remove } = await load('./driver.js')
    const { vitest, nextRun, until } = await watch({ root: 'app' })
    const runs = [await nextRun()]
    for (const [file, text] of [
      ['app/later.js', ''],
      ['app/b.txt', ''],
      ['outside.js', 'export default 2'],
      ['app/shared.js', '// edited'],
    ]) {
      write(file, text)
      runs.push(await nextRun())
    }
    remove('app/a.test.js')
    await until('testRemoved')
    write('outside.js', 'export default 3')
    write('app/b.txt', 'edited')
    runs.push(await nextRun())
    await vitest.close()
    return [
      ...runs,
      vitest.state
        .getFiles()
        .map(file => file.name)
        .sort(),
    ]
  })
  expect(value).toEqual([
    ['a1', 'b', 'failed'],
    ['c'],
    ['b'],
    ['a2'],
    ['a2', 'b', 'c'],
    ['b'],
    ['b.test.js', 'c.test.js'],
  ])
})

test('a broken config keeps the old one running, and what a config reads restarts the instance', async () => {
  const { value } = await createProject({
    'driver.js': DRIVER,
    'level.js': `export default 'low'`,
    '.env': 'VITE_PLACE=here',
    'vitest.config.js': `import LEVEL from './level.js'\nexport default { test: { env: { LEVEL } } }`,
    'a.test.js': `test(process.env.LEVEL + ' ' + process.env.VITE_PLACE, () => {})`,
  }).script(async load => {
    const { watch, write } = await load('./driver.js')
    const { vitest, nextRun, nextError } = await watch()
    const seen = [await nextRun()]
    const [stale] = await vitest.globTestSpecifications()
    write('level.js', `export { default } from './half-typed.js'`)
    seen.push((await nextError()).includes('half-typed'))
    await vitest.rerunTestSpecifications([stale])
    seen.push(await nextRun())
    for (const [file, text] of [
      ['half-typed.js', `export default 'high'`],
      ['.env', 'VITE_PLACE=there'],
    ]) {
      write(file, text)
      seen.push(await nextRun())
    }
    seen.push(await vitest.runTestSpecifications([stale]).catch(error => error.code))
    await vitest.close()
    return seen
  })
  expect(value).toEqual([
    ['low here'],
    true,
    ['low here'],
    ['high here'],
    ['high there'],
    'TUTTI_FOREIGN_SPECIFICATION',
  ])
})
