import * as fs from 'node:fs'
import { expect, test, vi } from 'vitest'
import { fileStamp } from '../../../src/system/file-stamp.js'
import { createProject } from '../../support/project.js'

/** A plugin that puts a value in the place of `VALUE` in one file, and logs that it ran. */
const filling = (name, value, more = '') => `({ name: '${name}', ${more}
  transform: { filter: { id: /src.${name}\\.js$/ }, handler(code, id) {
    log('ran ${name}')
    return code.replace('VALUE', JSON.stringify(${value}))
  } } })`

const installed = (name, version, code, dependencies) => ({
  [`node_modules/${name}/package.json`]: JSON.stringify({ name, version, type: 'module', dependencies }),
  [`node_modules/${name}/index.js`]: code,
})

const sources = names => ({
  ...Object.fromEntries(names.map(name => [`src/${name}.js`, 'export default VALUE'])),
  'a.test.js': `for (const name of ${JSON.stringify(names)})
    test(name, async () => log(name + '=' + (await import(/* @vite-ignore */ './src/' + name + '.js')).default))`,
})

/** Gives the plugins that `ran`, and the `values` of the sources. */
async function runAfter(project, files = {}, env = {}) {
  for (const [path, text] of Object.entries(files)) project.write(path, text)
  // Nothing is stored that rests on a file which has only just been written.
  const paths = fs.readdirSync(project.root, { recursive: true }).filter(path => !path.includes('.vite'))
  await vi.waitUntil(() => paths.every(path => fileStamp(project.path(path))), { interval: 10, timeout: 5000 })
  const { code, log, output } = await project.run([], { env: { DEBUG: 'tutti:cache', ...env } })
  expect(code, output).toBe(0)
  const ran = log.filter(line => line.startsWith('ran ')).map(line => line.slice('ran '.length))
  const values = Object.fromEntries(log.filter(line => line.includes('=')).map(line => line.split('=')))
  return { ran: [...new Set(ran)].sort().join(' '), values, output }
}

test('a known plugin is skipped until its options, its code or a config of its own change', async () => {
  const solid = `import word from 'compiler'; export default options => ${filling('solid', 'options.word + word')}`
  const swcrc = `(await import('node:fs')).existsSync('src/.swcrc')`
  const swc = `const found = ${swcrc}; export default { vite: () => ${filling('swc', 'found')} }`
  const project = createProject({
    ...installed('vite-plugin-solid', '2.0.0', solid, { compiler: '*' }),
    ...installed('compiler', '1.0.0', `export default '!'`),
    ...installed('unplugin-swc', '1.0.0', swc),
    ...sources(['solid', 'swc']),
    'vitest.config.js': `import solid from 'vite-plugin-solid'; import swc from 'unplugin-swc'
      export default { plugins: [{ ...solid({ word: process.env.WORD ?? 'a' }), enforce: 'pre' }, swc.vite()] }`,
  })
  expect(await runAfter(project)).toMatchObject({ ran: 'solid swc', values: { solid: 'a!', swc: 'false' } })
  expect(await runAfter(project, {}, { OTHER: '1' })).toMatchObject({ ran: '', values: { solid: 'a!', swc: 'false' } })
  expect(await runAfter(project, {}, { WORD: 'b' })).toMatchObject({ ran: 'solid', values: { solid: 'b!' } })
  const edits = { 'node_modules/compiler/index.js': `export default '?'`, 'src/.swcrc': '{}' }
  expect(await runAfter(project, edits, { WORD: 'b' })).toMatchObject({ values: { solid: 'b?', swc: 'true' } })
})

test('beside an unknown plugin, the step of a known one is skipped until the code that reaches it changes', async () => {
  const solid = `export default options => [${filling('solid', 'options.word')}, { name: 'asking', async transform(code, id) {
    if (!id.endsWith('asking.js')) return
    log('ran asking')
    return code.replace('VALUE', !!(await this.resolve('./maybe.js', id)))
  } }]`
  const project = createProject({
    ...installed('vite-plugin-solid', '2.0.0', solid),
    ...sources(['solid', 'asking']),
    'vitest.config.js': `import solid from 'vite-plugin-solid'
      const unknown = { name: 'unknown', transform: code => code.replace('VALUE', 'VALUE + "' + (process.env.END ?? '') + '"') }
      export default { plugins: [unknown, solid({ word: process.env.WORD ?? 'a' })] }`,
  })
  expect(await runAfter(project)).toMatchObject({ ran: 'asking solid', values: { solid: 'a', asking: 'false' } })
  const added = { 'src/maybe.js': '' }
  expect(await runAfter(project, added)).toMatchObject({ ran: 'asking', values: { solid: 'a', asking: 'true' } })
  expect(await runAfter(project, {}, { END: '!' })).toMatchObject({ ran: 'asking solid', values: { solid: 'a!' } })
  expect(await runAfter(project, {}, { END: '!', WORD: 'b' })).toMatchObject({ values: { solid: 'b!' } })
})

test('a step that is skipped still sees its file before a part of it, and follows the source map that it asked for', async () => {
  const solid = `const parts = new Map()
    export default () => ({ name: 'parts',
      load: id => (id.endsWith('?part') ? 'export default ' + JSON.stringify(parts.get(id)) : undefined),
      transform(code, id) {
        if (!id.endsWith('.parts')) return
        parts.set(id + '?part', code)
        const { mappings } = this.getCombinedSourcemap()
        return 'export { default } from ' + JSON.stringify(id + '?part') + '; export const map = "' + mappings + '"'
      } })`
  const project = createProject({
    ...installed('vite-plugin-solid', '2.0.0', solid),
    'a.parts': 'text',
    'a.test.js': `import part, { map } from './a.parts'; test('t', () => { log('part=' + part); log('map=' + map) })`,
    'vitest.config.js': `import solid from 'vite-plugin-solid'
      const map = id => ({ version: 3, sources: [id], names: [], mappings: process.env.MAP ?? 'AAAA' })
      const unknown = { name: 'unknown', transform: (code, id) => (id.endsWith('.parts') ? { code, map: map(id) } : null) }
      export default { plugins: [unknown, solid()] }`,
  })
  await runAfter(project)
  const { values, output } = await runAfter(project)
  expect(output).toMatch(/skipped the step parts \S+a\.parts$/m)
  expect(values).toEqual({ part: 'text', map: 'AAAA' })
  expect((await runAfter(project, {}, { MAP: 'AACA' })).values.map).toBe('AACA')
})

test('a plugin in doubt runs each time, and the reason is given', async () => {
  const factory = name => `export default () => ${filling(name, '1')}`
  const reasons = {
    inline: 'nothing is known of what it reads',
    replaced: 'nothing is known of what it reads',
    newer: 'nothing is known of what it reads',
    closure: 'options.parserConfig is a function that uses process',
    macros: "Babel's plugin macros may read anything",
    script: 'babel.config.js may read anything',
  }
  const project = createProject({
    ...installed('unplugin-swc', '1.0.0', `export default { vite: () => ${filling('replaced', '1')} }`),
    ...installed('@vitejs/plugin-react', '99.0.0', factory('newer')),
    ...installed('@vitejs/plugin-react-swc', '4.0.0', factory('closure')),
    ...installed('vite-plugin-solid', '2.0.0', factory('macros')),
    ...installed('vite-plugin-babel', '1.0.0', factory('script')),
    ...installed('babel-plugin-macros', '3.0.0', ''),
    ...sources(Object.keys(reasons)),
    'babel.config.js': 'export default {}',
    'vitest.config.js': `import swc from 'unplugin-swc'; import newer from '@vitejs/plugin-react'
      import closure from '@vitejs/plugin-react-swc'; import solid from 'vite-plugin-solid'
      import babel from 'vite-plugin-babel'
      export default { plugins: [${filling('inline', '1')}, { ...swc.vite(), ...${filling('replaced', '2')} }, newer(),
        closure({ parserConfig: () => process.env.A }), solid({ babel: { plugins: ['macros'] } }), babel()] }`,
  })
  await runAfter(project)
  const { ran, output } = await runAfter(project)
  expect(ran).toBe(Object.keys(reasons).sort().join(' '))
  for (const [name, reason] of Object.entries(reasons))
    expect(output).toContain(`${name}.js: the plugin ${name} may see it, and ${reason}`)
})

test('a plugin that is vouched for is skipped until anything of the config changes, or what it read', async () => {
  const project = createProject({
    ...sources(['vouched', 'reader']),
    'option.txt': 'a',
    'data.txt': 'a',
    'part.js': `export default 'a'`,
    'vitest.config.js': `import fs, { readFileSync } from 'node:fs'; import part from './part.js'
      const option = [fs.readFileSync('option.txt', 'utf8'), part, process.env.WORD].join('')
      export default {
        plugins: [${filling('vouched', 'option')}, ${filling('reader', `readFileSync('data.txt', 'utf8')`)}],
        test: { cacheablePlugins: ['vouched', 'reader'] },
      }`,
  })
  expect(await runAfter(project)).toMatchObject({ ran: 'reader vouched', values: { vouched: 'aa', reader: 'a' } })
  expect(await runAfter(project, { 'data.txt': 'b' })).toMatchObject({ ran: 'reader', values: { reader: 'b' } })
  expect((await runAfter(project, { 'option.txt': 'b' })).values.vouched).toBe('ba')
  expect((await runAfter(project, { 'part.js': `export default 'b'` })).values.vouched).toBe('bb')
  expect((await runAfter(project, {}, { WORD: 'c' })).values.vouched).toBe('bbc')
})

test('a key generator adds to every key, speaks for its own plugin, and can keep a module out', async () => {
  const generator = `configureVitest({ defineCacheKeyGenerator }) {
    defineCacheKeyGenerator(({ id, sourceCode, environment }) => id.endsWith('never.js') ? false
      : sourceCode.includes('VALUE') && environment.name === 'ssr' ? process.env.WORD : undefined)
  },`
  const project = createProject({
    ...sources(['keyed', 'other', 'never']),
    'src/never.js': 'export default 1',
    'vitest.config.js': `export default {
      plugins: [${filling('keyed', 'process.env.WORD', generator)}, ${filling('other', '1')}] }`,
  })
  await runAfter(project, {}, { WORD: 'a' })
  const second = await runAfter(project, {}, { WORD: 'a', OTHER: '1' })
  expect(second).toMatchObject({ ran: 'other', values: { keyed: 'a' } })
  expect(second.output).toContain('never.js: the key generator of the plugin keyed gave false')
  expect(await runAfter(project, {}, { WORD: 'b' })).toMatchObject({ ran: 'keyed other', values: { keyed: 'b' } })
})

test('a plugin sees a stored file before it is asked for a part of it', async () => {
  const project = createProject({
    'a.parts': 'the part',
    'a.test.js': `import part from './a.parts'; test('t', () => log('part=' + part))`,
    'vitest.config.js': `const parts = new Map()
      const plugin = {
        name: 'parts',
        load: { filter: { id: /\\?part$/ }, handler: id => 'export default ' + JSON.stringify(parts.get(id)) },
        transform: { filter: { id: /\\.parts$/ }, handler(code, id) {
          parts.set(id + '?part', code)
          return 'export { default } from ' + JSON.stringify(id + '?part')
        } },
      }
      export default { plugins: [plugin], test: { cacheablePlugins: ['parts'] } }`,
  })
  await runAfter(project)
  const { values, output } = await runAfter(project)
  expect(output).toMatch(/hit \S+a\.parts$/m)
  expect(values).toEqual({ part: 'the part' })
})
