const importing = (name, top) => [`app/${name}.test.js`, `${top}\ntest('${name}', () => {})`]

/** A project in `app`, with a test file for each way to depend on a file. */
export const inputKinds = {
  'app/vitest.config.js': `import { readFileSync } from 'node:fs'
    const here = import.meta.dirname
    export default {
      plugins: [{
        name: 'virtual',
        resolveId: { filter: { id: /^virtual:/ }, handler: id => '\\0' + id },
        load: { filter: { id: /^\\0virtual:/ }, handler(id) {
          if (id.endsWith('page')) return 'import ' + JSON.stringify(here + '/page.js')
          this.addWatchFile(here + (id.endsWith('data') ? '/data.txt' : '/content'))
          return 'export default ' + JSON.stringify(readFileSync(here + '/data.txt', 'utf8').length)
        } },
      }],
      test: { globals: true, server: { deps: { external: [/external/] } } },
    }`,
  ...Object.fromEntries([
    importing('require', `require('./limit.cjs')`),
    importing(
      'created-require',
      `import { createRequire as make } from 'node:module'; const get = make(import.meta.url); get('./other.cjs')`,
    ),
    importing('optional', `try { require('./optional') } catch {}`),
    importing('virtual', `import 'virtual:page'`),
    importing('watched', `import 'virtual:data'`),
    importing('folder', `import 'virtual:folder'`),
    importing('native', `import './external/a.js'`),
    importing('outside', `import '../beside/a.js'`),
    importing('glob', `import.meta.glob('./routes/*.js')`),
    importing('mock', `import './api.js'; vi.mock('./api.js')`),
    importing('automock', `import './clock.js'; vi.mock('./clock.js')`),
    importing('root-mock', `import 'node:os'; vi.mock('node:os')`),
    importing('tsconfig', `import './typed/a.ts'`),
    importing('shadow', `import './shadowed'`),
    importing('raw', `import './raw.js?raw'`),
    importing('map', `import './built.js'`),
  ]),
  'app/limit.cjs': `require('./limit.json')`,
  'app/limit.json': '1',
  'app/other.cjs': '',
  'app/page.js': '',
  'app/data.txt': '',
  'app/content/a.md': '',
  'app/external/a.js': `import './b.js'`,
  'app/external/b.js': '',
  'beside/a.js': `import './b.js'`,
  'beside/b.js': '',
  'app/routes/old.js': '',
  'app/api.js': '',
  'app/clock.js': '',
  'app/__mocks__/api.js': `import '../fixture.js'`,
  'app/fixture.js': '',
  'app/typed/a.ts': '',
  'app/typed/tsconfig.json': '{ "extends": "./base.json" }',
  'app/typed/base.json': '{}',
  'app/shadowed.ts': '',
  'app/raw.js': `import './page.js'`,
  'app/built.js': '//# sourceMappingURL=built.js.map',
  'app/built.js.map': '{}',
}

/** A path, what is written there (`null` deletes), and the one test file that this reaches. */
export const inputChanges = [
  ['app/limit.json', '2', 'require'],
  ['app/other.cjs', '// edited', 'created-require'],
  ['app/optional.json', '1', 'optional'],
  ['app/page.js', '// edited', 'virtual'],
  ['app/data.txt', 'edited', 'watched'],
  ['app/content/b.md', 'new', 'folder'],
  ['app/external/b.js', '// edited', 'native'],
  ['beside/b.js', '// edited', 'outside'],
  ['app/routes/new.js', '// new', 'glob'],
  ['app/routes/old.js', null, 'glob'],
  ['app/fixture.js', '// edited', 'mock'],
  ['app/__mocks__/api.js', null, 'mock'],
  ['app/__mocks__/clock.js', '// new', 'automock'],
  ['app/__mocks__/os.js', '// new', 'root-mock'],
  ['app/typed/base.json', '{ }', 'tsconfig'],
  ['app/shadowed.js', '// new', 'shadow'],
  ['app/shadowed.js', null, 'shadow'],
  ['app/raw.js', '// edited', 'raw'],
  ['app/built.js.map', '{ }', 'map'],
]
