import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'

const manifest = (fields = {}) => JSON.stringify({ type: 'module', main: 'index.js', ...fields })
const versions = (name, type, text) =>
  [1, 2].flatMap(version => [
    [`node_modules/.store/${version}/node_modules/${name}/package.json`, manifest({ type })],
    [`node_modules/.store/${version}/node_modules/${name}/index.js`, text + version],
  ])
const telling = (name, body) => [
  `${name}.test.js`,
  `test('${name}', async ({ task }) => { task.meta.value = ${body} })`,
]
const imported = name => `(await import('${name}')).default`

const files = {
  ...Object.fromEntries([
    ...versions('direct', 'module', 'export default '),
    ...versions('inner', 'module', 'export default '),
    ...versions('inner-cjs', 'commonjs', 'module.exports = '),
    ...versions('by-path', 'commonjs', 'module.exports = '),
    ...versions('late', 'module', 'export default '),
    telling('direct', imported('direct')),
    telling('inner', imported('outer')),
    telling('inner-cjs', imported('outer-cjs')),
    telling('by-path', `require('./by-path/index.js')`),
    telling('late', `await import('late').then(late => late.default, () => 1)`),
    telling('optional', imported('tolerant')),
    telling('exports', imported('edited')),
    telling('required-exports', `require('edited-cjs')`),
    telling('imports', imported('#own')),
  ]),
  'package.json': manifest({ imports: { '#own': './1.js' } }),
  '1.js': 'export default 1',
  '2.js': 'export default 2',
  'node_modules/outer/package.json': manifest(),
  'node_modules/outer/index.js': `export { default } from 'inner'`,
  'node_modules/outer-cjs/index.js': `module.exports = require('inner-cjs')`,
  'node_modules/tolerant/index.js': `try { module.exports = require('optional') } catch { module.exports = 1 }`,
  'optional/package.json': '{ "exports": "./entry.cjs" }',
  'optional/entry.cjs': 'module.exports = 2',
  'node_modules/edited/package.json': '{ "exports": "./1.mjs" }',
  'node_modules/edited/1.mjs': 'export default 1',
  'node_modules/edited/2.mjs': 'export default 2',
  'node_modules/edited-cjs/package.json': '{ "exports": "./1.cjs" }',
  'node_modules/edited-cjs/1.cjs': 'module.exports = 1',
  'node_modules/edited-cjs/2.cjs': 'module.exports = 2',
}

test.each([false, true])(
  'the next run of an instance sees an install, a link or a manifest (watch: %s)',
  async watch => {
    const body = async ({ open, fs, resolve, byTest }) => {
      const link = (name, version, path = `node_modules/${name}`) => {
        fs.rmSync(path, { force: true })
        fs.symlinkSync(resolve(`node_modules/.store/${version}/node_modules/${name}`), path)
      }
      const edit = path => fs.writeFileSync(path, fs.readFileSync(path, 'utf8').replace('./1.', './2.'))
      for (const name of ['direct', 'inner', 'inner-cjs']) link(name, 1)
      link('by-path', 1, 'by-path')
      const vitest = await open({ watch: process.env.WATCH === 'true', maxWorkers: 1 })
      vitest.onFilterWatchedSpecification(() => false)
      const run = async name => {
        const specification = vitest.getRootProject().createSpecification(resolve(`${name}.test.js`))
        await vitest.runTestSpecifications([specification])
        return byTest(specification.testModule, one => one.meta().value)[name]
      }
      const changes = {
        'direct': () => link('direct', 2),
        'inner': () => link('inner', 2),
        'inner-cjs': () => link('inner-cjs', 2),
        'by-path': () => link('by-path', 2, 'by-path'),
        'late': () => link('late', 2),
        'optional': () => fs.renameSync('optional', 'node_modules/optional'),
        'exports': () => edit('node_modules/edited/package.json'),
        'required-exports': () => edit('node_modules/edited-cjs/package.json'),
        'imports': () => edit('package.json'),
      }
      for (const [name, change] of Object.entries(changes)) {
        const first = await run(name)
        change()
        log(`${name} ${first} ${await run(name)}`)
      }
    }
    const project = await embed(files, body, { env: { WATCH: String(watch) } })
    const names = Object.keys(files).flatMap(path => /^(.+)\.test\.js$/.exec(path)?.[1] ?? [])
    expect(project.takeLog()).toEqual(names.map(name => `${name} 1 2`))
  },
)

test('a worker stays while its packages do', async () => {
  await embed({ ...files, 'other.txt': '' }, async ({ open, fs, expect }) => {
    const vitest = await open({ maxWorkers: 1 })
    const specifications = await vitest.globTestSpecifications(['optional', 'exports'])
    await vitest.runTestSpecifications(specifications)
    fs.renameSync('other.txt', 'node_modules/other.txt')
    const { testModules } = await vitest.runTestSpecifications(specifications)
    expect(testModules.map(module => module.diagnostic().worker.reused)).toEqual([true, true, true])
  })
})
