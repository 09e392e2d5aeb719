import { test } from 'vitest'
import { expectPasses } from '../support/project'

const HEAD = `import fs from 'node:fs'
  import { basename } from 'node:path'
  const manifest = (folder, fields) => fs.writeFileSync(folder + '/package.json', JSON.stringify(fields))
  const outcome = ask => { try { return basename(ask()) } catch (error) { return error.code } }`

// What to ask, the answer at first, the change, and the answer then.
const CHANGES = {
  'a new main': [`require.resolve('lib')`, 'one.js', `manifest('node_modules/lib', { main: 'two.js' })`, 'two.js'],
  'new exports': [
    `import.meta.resolve('lib')`,
    'one.js',
    `manifest('node_modules/lib', { exports: './two.js' })`,
    'two.js',
  ],
  'exports that hide a file': [
    `require.resolve('lib/one.js')`,
    'one.js',
    `manifest('node_modules/lib', { exports: './two.js' })`,
    'ERR_PACKAGE_PATH_NOT_EXPORTED',
  ],
  'a package that was missing': [
    `require.resolve('late')`,
    'MODULE_NOT_FOUND',
    `fs.cpSync('node_modules/lib', 'node_modules/late', { recursive: true })`,
    'one.js',
  ],
  'a new link': [
    `require.resolve('lib')`,
    'one.js',
    `fs.rmSync('node_modules/lib', { recursive: true }); fs.symlinkSync('other', 'node_modules/lib')`,
    'three.js',
  ],
}

test.for(Object.entries(CHANGES))(
  'a file sees %s, although an earlier file had asked',
  ([, [ask, before, change, after]]) => {
    const check = answer => `expect(outcome(() => ${ask})).toBe('${answer}')`
    const files = {
      'node_modules/lib/package.json': '{ "main": "one.js" }',
      'node_modules/lib/one.js': '',
      'node_modules/lib/two.js': '',
      'node_modules/other/package.json': '{ "main": "three.js" }',
      'node_modules/other/three.js': '',
      'a.test.js': `${HEAD}\ntest('t', () => ${check(before)}) // The larger file runs first.${' '.repeat(200)}`,
      'b.test.js': `${HEAD}\ntest('t', () => { ${change}; ${check(after)} })`,
    }
    return expectPasses(2, files, ['--maxWorkers=1'])
  },
)
