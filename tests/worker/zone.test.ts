import { test } from 'vitest'
import { configFile, expectPasses } from '../support/project'

const LOADS = `import { late } from './late.js'
  import { price } from './price.js'
  vi.mock('./price.js', async original => ({ price: (await original()).price + 1 }))
  test('imports', async () => {
    expect(Promise.name).toBe('ZoneAwarePromise')
    expect([late, price]).toEqual(['late', 2])
    expect((await import('./lazy.js')).default).toBe('lazy')
    expect((await import('modern')).default).toBe('modern')
    expect((await import('node:querystring')).escape(' ')).toBe('%20')
  })`

test('modules load after Zone.js has replaced the promises, and the next file has the native ones', () =>
  expectPasses(
    3,
    {
      'vitest.config.js': configFile({ globals: true }),
      'late.js': `export const late = await Promise.resolve('late')`,
      'lazy.js': `export default 'lazy'`,
      'price.js': `export const price = 1`,
      'node_modules/modern/package.json': '{ "type": "module", "exports": "./index.js" }',
      'node_modules/modern/index.js': `export default await 'modern'`,
      'loads.js': LOADS,
      'a.test.js': `import 'zone.js/node'\nimport './loads.js'`,
      'b.test.js': `import 'zone.js'\nimport './loads.js'`,
      'c.test.js': `test('native', () => expect(Promise.resolve().then()).toBeInstanceOf((async () => {})().constructor))`,
    },
    ['--maxWorkers=1'],
  ))
