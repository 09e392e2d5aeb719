import { expect, test } from 'vitest'
import { embed } from '../support/embed.js'
import { expectPasses, runProject } from '../support/project.js'

const WITH_DOM = `// @vitest-${'environment'} happy-dom\n`

test('aliases apply, and plugins resolve, load and transform in their order, for the environment of the file', () =>
  expectPasses(2, {
    'vitest.config.js': `const append = (word, enforce) => ({ name: word, enforce, transform: (code, id) => id.endsWith('trail.js') ? code.replace('END', word + ' END') : null })
      export default {
        resolve: { alias: [{ find: /^~(.*)/, replacement: import.meta.dirname + '/src/$1' }] },
        test: { alias: { sdk: import.meta.dirname + '/src/fake.js' } },
        plugins: [append('post', 'post'), append('normal'), append('pre', 'pre'), { ...append('build'), apply: 'build' }, {
          name: 'own',
          resolveId: id => id === 'virtual:site' ? '\\0site' : null,
          load: id => id === '\\0site' ? 'export { default } from "~trail.js"' : null,
          transform(code, id, { ssr }) { if (id.endsWith('.list')) return 'export default ' + JSON.stringify([code, ssr, this.environment.name]) },
        }],
      }`,
    'src/trail.js': `export default 'END'`,
    'src/fake.js': `export default 'fake'`,
    'src/fruit.list': 'fig',
    'a.test.js': `import trail from 'virtual:site'; import fruit from '~fruit.list'; import sdk from 'sdk'
      test('node', () => expect([trail, fruit, sdk]).toEqual(['pre normal post END', ['fig', true, 'ssr'], 'fake']))`,
    'b.test.js': `${WITH_DOM}import fruit from '~fruit.list'; test('dom', () => expect(fruit).toEqual(['fig', false, 'client']))`,
  }))

test('TypeScript and JSX follow the tsconfig, and data, text, assets and variable imports load', () =>
  expectPasses(3, {
    'tsconfig.json': JSON.stringify({
      compilerOptions: { jsx: 'react-jsx', jsxImportSource: 'preact', experimentalDecorators: true },
    }),
    'types.ts': `export interface Erased {}\nthrow new Error('imported only for its types')`,
    'model.mts': `import { Erased } from './types'
      export class Box { @((target: any, key: string) => { target.stamped = key }) label?: Erased }`,
    'data.json': '{ "size": 2 }',
    'logo.png': 'picture',
    'pages/a.js': 'export default 1',
    'a.test.tsx': `import { Box } from './model.mjs'; import { size } from './data.json'
      import logo from './logo.png'; import text from './logo.png?raw'
      test('types', () => expect([Box.prototype.stamped, <h1>hi</h1>]).toMatchObject(['label', { type: 'h1', props: { children: 'hi' } }]))
      test('files', () => expect([size, logo, text]).toEqual([2, '/logo.png', 'picture']))
      test.for(['a'])('variable', async name => expect((await import(\`./pages/\${name}.js\`)).default).toBe(1))`,
  }))

test('CSS is inert, with stand-in class names, until the css option includes it', async () => {
  const css = `{ include: [/\\.css$/], modules: { classNameStrategy: 'non-scoped' } }`
  const { log } = await expectPasses(2, {
    'vitest.config.js': `export default { test: { projects: [{ test: { name: 'off' } }, { test: { name: 'on', css: ${css} } }] } }`,
    'plain.css': 'p { display: none }',
    'card.module.css': '.title { width: 7px }',
    'a.test.js': `${WITH_DOM}import './plain.css'; import styles from './card.module.css'
      test('t', ({ task }) => {
        document.body.innerHTML = '<p class="title"></p>'
        const { display, width } = getComputedStyle(document.querySelector('p'))
        log([task.file.projectName, styles.title, styles.other, display, width].join())
      })`,
  })
  expect(log.sort()).toEqual([expect.stringMatching(/^off,_title_\w+,_other_\w+,block,$/), 'on,title,,none,7px'])
})

test('exports, imports and conditions choose the file of a package as Node does', () =>
  expectPasses(1, {
    'package.json': '{ "type": "module", "imports": { "#own": "./own.js" } }',
    'own.js': `export default 'own'`,
    'node_modules/dual/package.json': JSON.stringify({
      exports: {
        '.': { browser: './web.mjs', module: './web.mjs', import: './a.mjs', require: './a.cjs' },
        './parts/*': './lib/*.mjs',
      },
    }),
    'node_modules/dual/web.mjs': `export default 'browser'`,
    'node_modules/dual/a.mjs': `export default 'import'`,
    'node_modules/dual/a.cjs': `module.exports = 'require'`,
    'node_modules/dual/lib/x.mjs': `export default 'subpath'`,
    'node_modules/fields/package.json': '{ "main": "main.js", "module": "module.js" }',
    'node_modules/fields/main.js': `module.exports = 'main'`,
    'node_modules/fields/module.js': `export default 'module'`,
    'a.test.js': `import dual from 'dual'; import x from 'dual/parts/x'; import fields from 'fields'; import own from '#own'
      test('t', () => expect([dual, require('dual'), x, fields, own]).toEqual(['import', 'require', 'subpath', 'main', 'own']))`,
  }))

test('a missing file or package names its importer, and text like a source map breaks no report', async () => {
  const run = await runProject({
    'file.test.js': `import './nowhere.js'`,
    'package.test.js': `import 'not-installed'`,
    'node_modules/emitter/package.json': '{}',
    'node_modules/emitter/index.js': `exports.fail = () => { throw new Error('from the package') }
      exports.footer = map => \`\n//# source${'MappingURL'}=data:application/json;base64,\${map}\``,
    'map.test.js': `import { fail } from 'emitter'\ntest('fails', () => { fail() })`,
  })
  expect(run.errors).toEqual({
    'file.test.js': expect.stringMatching(/nowhere\.js.*file\.test\.js/),
    'package.test.js': expect.stringMatching(/not-installed.*package\.test\.js/),
    'fails': expect.stringMatching(/from the package[^]*map\.test\.js:2:23/),
  })
  expect(run.output).not.toMatch(/SyntaxError|Unhandled/)
})

test('importDurations is filled by default, looks inside packages and running tests, and keeps the slowest', () =>
  embed(
    {
      'node_modules/heavy/package.json': '{}',
      'node_modules/heavy/index.js': `require('./slow.js')`,
      'node_modules/heavy/slow.js': 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 60)',
      'late.js': 'vi.advanceTimersByTime(3_600_000)',
      'a.test.js': `import 'heavy'; test('t', () => { vi.useFakeTimers(); return import('./late.js') })`,
    },
    async ({ expect, resolve, runOnlyModule }) => {
      const { importDurations } = (await runOnlyModule()).diagnostic()
      const of = path => importDurations[resolve(path)]
      const [index, slow, late] = ['node_modules/heavy/index.js', 'node_modules/heavy/slow.js', 'late.js'].map(of)
      expect([slow.external, late.external]).toEqual([true, false])
      expect(Math.min(slow.selfTime, index.totalTime - index.selfTime)).toBeGreaterThan(55)
      expect(late.totalTime).toBeLessThan(3_600_000)

      const limited = await runOnlyModule({ experimental: { importDurations: { limit: 1 } } })
      expect(Object.keys(limited.diagnostic().importDurations)).toEqual([resolve('a.test.js')])
    },
  ))
