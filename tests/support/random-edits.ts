import fc from 'fast-check'

const json = value => JSON.stringify(value)
const fields = useDefineForClassFields => ({ compilerOptions: { target: 'es2022', useDefineForClassFields } })
const CLASS = 'class A { x?: number }\nconst fields = Object.keys(new A()).length'

const config = (alias, number, tsconfig) => `import { readFileSync } from 'node:fs'
  const fill = { name: 'fill', transform: { filter: { id: /filled/ }, handler(code) {
    this.addWatchFile('data.txt')
    return code.replace('DATA', JSON.stringify(readFileSync('data.txt', 'utf8')))
  } } }
  export default {
    plugins: [fill],
    tsconfig: ${json(tsconfig)},
    define: { 'settings.number': '${number}' },
    resolve: { alias: { '@': import.meta.dirname + '/${alias}' }, tsconfigPaths: ${number % 2 === 0} },
  }`

const tsconfig = (base, folder) => json({ extends: base, compilerOptions: { paths: { '~/*': [`./${folder}/*`] } } })
const manifest = target => json({ type: 'module', imports: { '#dep': target } })
const exporting = (name, file) => json({ name, exports: `./${file}` })

const EXPRESSIONS = {
  relative: `import('./src/relative.ts')`,
  aliased: `import('./src/aliased.ts')`,
  paths: `import('./src/paths.ts')`,
  subpath: `import('./src/subpath.ts')`,
  linked: `import('./src/linked.ts')`,
  glob: `import('./src/glob.ts')`,
  plugin: `import('./src/filled.js')`,
  esm: `import('./src/esm.js')`,
  nested: `import('outer')`,
  required: `{ default: [require('cjs'), require('./link/value.cjs')] }`,
}

const testFile = name =>
  `test('${name}', async ({ task }) => { task.meta.value = (await (${EXPRESSIONS[name]})).default })`
const passingOn = specifier => `import value from '${specifier}'\n${CLASS}\nexport default [value, fields]`

const store = (name, version) => ({
  [`node_modules/.store/${name}${version}/package.json`]: exporting(name, name === 'cjs' ? 'a.cjs' : 'a.mjs'),
  ...Object.fromEntries(
    ['a', 'b'].flatMap(file => [
      [`node_modules/.store/${name}${version}/${file}.mjs`, `export default '${name} ${version} ${file}'`],
      [`node_modules/.store/${name}${version}/${file}.cjs`, `module.exports = '${name} ${version} ${file}'`],
    ]),
  ),
})

const PACKAGES = ['esm', 'cjs', 'inner']

/** A project whose tests tell, in their `meta`, what they got through each kind of input. */
export const editedProject = {
  ...Object.fromEntries(Object.keys(EXPRESSIONS).map(name => [`${name}.test.js`, testFile(name)])),
  ...Object.assign({}, ...PACKAGES.flatMap(name => [store(name, 1), store(name, 2)])),
  'static.test.ts': `import value from './one/dep'; test('static', ({ task }) => { task.meta.value = value })`,
  'vitest.config.js': config('one', 0),
  'package.json': manifest('./one/dep.ts'),
  'tsconfig.json': tsconfig('./base.json', 'one'),
  'base.json': json(fields(true)),
  'other.json': json(fields(false)),
  'data.txt': 'start',
  'src/relative.ts': passingOn('../one/dep'),
  'src/aliased.ts': passingOn('@/dep'),
  'src/paths.ts': passingOn('~/dep'),
  'src/subpath.ts': passingOn('#dep'),
  'src/linked.ts': passingOn('../link/dep'),
  'src/glob.ts': `export default (import.meta as any)
    .glob('../{one,two}/**/*.{js,ts}', { eager: true, import: 'default' })`,
  'src/filled.js': 'export default [DATA, settings.number]',
  'src/esm.js': `export { default } from 'esm'`,
  'one/dep.ts': `export default 'one'`,
  'one/value.cjs': `module.exports = 'one'`,
  'two/dep.ts': `export default 'two'`,
  'two/value.cjs': `module.exports = 'two'`,
  'node_modules/outer/package.json': exporting('outer', 'index.mjs'),
  'node_modules/outer/index.mjs': `export { default } from 'inner'`,
}

const link = (path, target) => ({ kind: 'link', path, target })
const write = (path, text) => ({ kind: 'write', path, text })
const install = (name, version) => link(`node_modules/${name}`, `node_modules/.store/${name}${version}`)

export const firstEdits = [link('link', 'one'), ...PACKAGES.map(name => install(name, 1))]

const one = (...values) => fc.constantFrom(...values)
const from = (arbitraries, make) => fc.tuple(...arbitraries).map(values => make(...values))
const [folder, digit, name, version] = [one('one', 'two'), fc.integer({ min: 0, max: 9 }), one(...PACKAGES), one(1, 2)]
const source = from([folder, one('dep.ts', 'dep.js', 'dep/index.ts', 'more.js')], (...steps) => steps.join('/'))

const edit = fc.oneof(
  { weight: 4, arbitrary: from([source, digit], (path, n) => write(path, n === 0 ? '(((' : `export default ${n}`)) },
  { weight: 3, arbitrary: source.map(path => ({ kind: 'remove', path })) },
  from([folder, digit], (at, n) => write(`${at}/value.cjs`, `module.exports = ${n}`)),
  from([one('base.json', 'other.json', 'src/tsconfig.json'), fc.boolean()], (path, on) =>
    write(path, json(fields(on))),
  ),
  one('src/tsconfig.json', 'node_modules/esm', 'node_modules/cjs').map(path => ({ kind: 'remove', path })),
  from([one('./base.json', './other.json'), folder], (base, at) => write('tsconfig.json', tsconfig(base, at))),
  from([folder, digit, one(undefined, undefined, './other.json')], (...all) =>
    write('vitest.config.js', config(...all)),
  ),
  source.map(path => write('package.json', manifest(`./${path}`))),
  digit.map(n => write('data.txt', `data ${n}`)),
  { weight: 2, arbitrary: from([name, version], install) },
  from([name, version, one('a', 'b')], (lib, n, file) =>
    write(`node_modules/.store/${lib}${n}/package.json`, exporting(lib, `${file}.${lib === 'cjs' ? 'cjs' : 'mjs'}`)),
  ),
  from([name, version, digit], (lib, n, value) =>
    write(`node_modules/.store/${lib}${n}/a.mjs`, `export default ${value}`),
  ),
  folder.map(target => link('link', target)),
  fc.constant({ kind: 'swap', path: 'one', target: 'two' }),
)

/** For each step, the edits that come before its runs. */
export function randomSteps(seed, count) {
  return fc.sample(fc.array(edit, { minLength: 2, maxLength: 4 }), { seed, numRuns: count, unbiased: true })
}
