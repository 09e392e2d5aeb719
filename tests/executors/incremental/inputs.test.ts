import fs from 'node:fs'
import { describe, expect, test } from 'vitest'
import { inProject, testFile } from '../../support/incremental.js'
import { applicable } from '../../support/not-on-windows.js'

const mapKeys = (files, folder) =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]))

/**
 * Each case is `[test, files, changes, reason]`, in a folder of its own, for which `~` stands in the reason. Its test must
 * pass, then be replayed, and after the changes run for that reason and fail. Without a reason, it must still be replayed.
 */
async function check(cases, config = {}) {
  const [files, changes, reasons] = [{ 'vitest.config.js': `export default ${JSON.stringify(config)}` }, {}, {}]
  for (const [name, [source, before, after, reason]] of Object.entries(applicable(cases))) {
    Object.assign(files, mapKeys({ ...before, 'a.test.js': source }, name))
    Object.assign(changes, mapKeys(after, name))
    reasons[`${name}/a.test.js`] = reason?.replaceAll('~', name) ?? 'replayed'
  }
  const runs = await inProject(
    {},
    async ({ data: { files, changes }, write, runOnce }) => {
      write(files)
      const runs = [await runOnce(), await runOnce()]
      write(changes)
      return [...runs, await runOnce()].map(({ fates, failed, errors }) => ({ fates, failed, errors }))
    },
    { files, changes },
  )
  const names = Object.keys(reasons).sort()
  expect(runs[0].errors).toEqual([])
  expect(runs[1].fates).toEqual(Object.fromEntries(names.map(name => [name, 'replayed'])))
  expect(runs[2].fates).toEqual(reasons)
  expect(runs[2].failed).toEqual(names.filter(name => reasons[name] !== 'replayed'))
}

describe('a file runs again after a change of', () => {
  test('what it looked at on the disk', () => {
    const reads = read => [testFile(`expect(String(await ${read})).toBe('1')`), { v: '1' }, { v: '2' }, '~/v changed']
    const misses = look => [testFile(`expect(await ${look}).toBeFalsy()`), {}, { v: '' }, '~/v changed']
    const sizes = stat => [testFile(`expect((await ${stat}).size).toBe(1)`), { v: '1' }, { v: '22' }, '~/v changed']
    const lists = (list, added = 'd/2') => [
      testFile(`expect(await ${list}).toHaveLength(2)`),
      { 'd/1': '', 'd/e/.keep': '' },
      { [added]: '' },
      'the list of files in ~/d changed',
    ]
    const called = (name, ...args) => `new Promise(done => fs.${name}(${args}, (_, value) => done(value)))`
    const all = iterable =>
      `(async () => { const all = []; for await (const one of ${iterable}) all.push(one); return all })()`
    const v = `here('v')`
    const inTemporary = body =>
      `(async () => { const t = fs.mkdtempSync((await import('node:os')).tmpdir() + '/t-'); try { ${body} } finally { fs.rmSync(t, { recursive: true }) } })()`
    return check({
      sync: reads(`fs.readFileSync(${v})`),
      text: reads(`fs.readFileSync(${v}, 'utf8')`),
      callback: reads(called('readFile', v)),
      promise: reads(`fsp.readFile(${v})`),
      named: reads(`(await import('fs')).readFileSync(${v})`),
      required: reads(`require('fs/promises').readFile(${v})`),
      builtin: reads(`process.getBuiltinModule('fs').readFileSync(${v})`),
      promisified: reads(`require('util').promisify(fs.readFile)(${v})`),
      url: reads(`fs.readFileSync(new URL('v', import.meta.url))`),
      bytes: reads(`fs.readFileSync(Buffer.from(${v}))`),
      descriptor: reads(`fs.readFileSync(fs.openSync(${v}))`),
      handle: reads(`(await fsp.open(${v})).readFile()`),
      stream: reads(all(`fs.createReadStream(${v})`)),
      streamClass: reads(all(`new fs.ReadStream(${v})`)),
      blob: reads(`(await fs.openAsBlob(${v})).text()`),
      spied: reads(`(vi.spyOn(fs, 'readFileSync'), fs.readFileSync(${v}))`),
      moved: reads(`(process.chdir(here('')), fs.readFileSync('v'))`),
      copied: reads(inTemporary(`fs.copyFileSync(${v}, t + '/c'); return fs.readFileSync(t + '/c')`)),
      linkedFromTemporary: reads(inTemporary(`fs.symlinkSync(here(''), t + '/l'); return fs.readFileSync(t + '/l/v')`)),
      copiedFolder: [
        testFile(
          `expect(await ${inTemporary(`await fsp.cp(here('d'), t + '/c', { recursive: true }); return fs.readFileSync(t + '/c/e/v', 'utf8')`)}).toBe('1')`,
        ),
        { 'd/e/v': '1' },
        { 'd/e/v': '2' },
        '~/d/e/v changed',
      ],
      exists: misses(`fs.existsSync(${v})`),
      existsPromisified: misses(`require('util').promisify(fs.exists)(${v})`),
      access: misses(`fsp.access(${v}).then(() => true, () => false)`),
      statMissing: misses(`fs.statSync(${v}, { throwIfNoEntry: false })`),
      readMissing: misses(`fsp.readFile(${v}).then(() => true, () => false)`),
      realpathNative: misses(called('realpath.native', v)),
      stat: sizes(`fsp.stat(${v})`),
      lstat: sizes(called('lstat', v)),
      fstat: sizes(`fs.fstatSync(fs.openSync(${v}))`),
      handleStat: sizes(`(await fsp.open(${v})).stat()`),
      readdir: lists(`fsp.readdir(here('d'))`),
      opendir: lists(all(`fs.opendirSync(here('d'))`)),
      recursive: lists(`fs.readdirSync(here('d'), { recursive: true }).slice(1)`, 'd/e/2'),
      readlink: [
        testFile(`expect(fs.readlinkSync(${v})).toBe('x')`),
        { v: { link: 'x' } },
        { v: { link: 'y' } },
        '~/v changed',
      ],
      throughLink: [
        reads(`fs.readFileSync(${v})`)[0],
        { x: '1', y: '2', v: { link: 'x' } },
        { v: { link: 'y' } },
        '~/v changed',
      ],
      realpath: [
        testFile(`expect(fs.realpathSync(here('l/v'))).toBe(here('x/v'))`),
        { 'x/v': '', 'y/v': '', 'l': { link: 'x' } },
        { l: { link: 'y' } },
        '~/l/v changed',
      ],
      ...(fs.globSync && {
        glob: [
          testFile(`expect(fs.globSync('**/*.txt', { cwd: here('') })).toEqual([])`),
          {},
          { 'd/v.txt': '' },
          'the files that match "**/*.txt" changed',
        ],
      }),
      fileSnapshot: [testFile(`await expect('1').toMatchFileSnapshot('v')`), { v: '1' }, { v: '2' }, '~/v changed'],
      sameContent: [reads(`fs.readFileSync(${v})`)[0], { v: '1' }, { v: '1', other: '' }],
      temporary: [testFile(`await ${inTemporary(`fs.writeFileSync(t + '/v', ''); fs.readdirSync(t)`)}`), {}, {}],
      temporaryByName: [
        testFile(`const d = require('os').tmpdir() + '/' + crypto.randomUUID(); await fsp.mkdir(d + '/e', { recursive: true })
          await fsp.writeFile(d + '/e/v', ''); await fsp.readdir(d); await fsp.rm(d, { recursive: true })`),
        {},
        {},
      ],
    })
  })

  test('a module, or of where a request leads', () => {
    const imports = (from, before, after, reason) => [
      testFile('expect(v).toBe(1)', `import v from '${from}'`),
      before,
      after,
      reason,
    ]
    const gives = (value, before, after, reason) => [testFile(`expect(${value}).toBe(1)`), before, after, reason]
    const [one, two] = ['export default 1', 'export default 2']
    const [cjsOne, cjsTwo] = ['module.exports = 1', 'module.exports = 2']
    const lib = (manifest, files) =>
      mapKeys({ ...(manifest && { 'package.json': JSON.stringify(manifest) }), ...files }, 'node_modules/lib')
    const commonJs = { 'package.json': '{}' }
    return check({
      json: imports('./v.json', { 'v.json': '1' }, { 'v.json': '2' }, '~/v.json changed'),
      raw: gives(`+(await import('./v.txt?raw')).default`, { 'v.txt': '1' }, { 'v.txt': '2' }, '~/v.txt?raw changed'),
      removed: imports('./v.js', { 'v.js': one }, { 'v.js': null }, 'an import of ~/a.test.js now leads elsewhere'),
      shadowed: imports('./v', { 'v/index.js': one }, { 'v.js': two }, 'an import of ~/a.test.js now leads to ~/v.js'),
      relinked: imports(
        './v.js',
        { 'x.js': one, 'y.js': two, 'v.js': { link: 'x.js' } },
        { 'v.js': { link: 'y.js' } },
        'an import of ~/a.test.js now leads to ~/y.js',
      ),
      glob: gives(
        `Object.keys(import.meta.glob('./d/*.js')).length`,
        { 'd/1.js': '' },
        { 'd/2.js': '' },
        '~/a.test.js changed',
      ),
      dynamicMissing: gives(
        `await import(/* @vite-ignore */ './v' + '.js').then(() => 2, () => 1)`,
        {},
        { 'v.js': '' },
        'the import of "./v.js" now leads elsewhere',
      ),
      tsconfig: imports(
        './v.ts',
        {
          'v.ts': 'class A { a = 1; b?: 1 }\nexport default Object.keys(new A()).length',
          'tsconfig.json': '{ "extends": "./base.json" }',
          'base.json': '{ "compilerOptions": { "useDefineForClassFields": false } }',
        },
        { 'base.json': '{ "compilerOptions": { "useDefineForClassFields": true } }' },
        '~/v.ts changed',
      ),
      newMock: [
        testFile('expect(v).toBe(1)', `import v from './v.js'\nvi.mock('./v.js')`),
        { 'v.js': one },
        { '__mocks__/v.js': two },
        'the mock of "./v.js" now leads elsewhere',
      ],
      editedMock: [
        testFile('expect(v).toBe(1)', `import v from './v.js'\nvi.mock('./v.js')`),
        { 'v.js': two, '__mocks__/v.js': one },
        { '__mocks__/v.js': two },
        '~/__mocks__/v.js changed',
      ],
      replacedByFactory: [
        testFile('expect(v).toBe(1)', `import v from './v.js'\nvi.mock('./v.js', () => ({ default: 1 }))`),
        { 'v.js': one },
        { 'v.js': two },
      ],
      requiredJson: gives(`require('./v.json')`, { 'v.json': '1' }, { 'v.json': '2' }, '~/v.json changed'),
      requiredEsm: gives(
        `require('./v.mjs').default`,
        { 'v.mjs': `export { default } from './w.mjs'`, 'w.mjs': one },
        { 'w.mjs': two },
        '~/w.mjs changed',
      ),
      requiredShadowed: gives(
        `require('./v')`,
        { ...commonJs, 'v/index.js': cjsOne },
        { 'v.js': cjsTwo },
        'the files that ~/v may mean changed',
      ),
      requiredMissing: gives(
        `(() => { try { return require('./v') } catch { return 1 } })()`,
        {},
        { 'v.json': '2' },
        'the files that ~/v may mean changed',
      ),
      requiredType: gives(
        `require('./v.js')`,
        { ...commonJs, 'v.js': cjsOne },
        { 'package.json': '{ "type": "module" }' },
        '~/package.json changed',
      ),
      resolvedOnly: gives(
        `require.resolve('./v').endsWith('json') ? 1 : 2`,
        { 'v.json': '' },
        { 'v.js': '' },
        'the files that ~/v may mean changed',
      ),
      packageMain: gives(
        `require('lib')`,
        lib({ main: 'a.js' }, { 'a.js': cjsOne, 'b.js': cjsTwo }),
        lib({ main: 'b.js' }),
        '~/node_modules/lib/package.json changed',
      ),
      packageInner: imports(
        'lib',
        lib({}, { 'index.js': `module.exports = require('./v')`, 'v.json': '1' }),
        lib(undefined, { 'v.js': cjsTwo }),
        'the list of files in ~/node_modules/lib changed',
      ),
      packageEsm: imports(
        'lib',
        lib({ type: 'module', exports: './a.js' }, { 'a.js': `export { default } from './b.js'`, 'b.js': one }),
        lib(undefined, { 'b.js': two }),
        '~/node_modules/lib/b.js changed',
      ),
      packageLazy: gives(
        `(await (await import('lib')).load()).default`,
        lib(
          { type: 'module', exports: './a.js' },
          { 'a.js': `export const load = () => import('./b.js')`, 'b.js': one },
        ),
        lib(undefined, { 'b.js': two }),
        '~/node_modules/lib/b.js changed',
      ),
      packageNested: imports(
        'lib',
        {
          ...lib({ type: 'module', exports: './a.js' }, { 'a.js': `export { default } from 'dep'` }),
          'node_modules/dep/index.js': cjsOne,
        },
        lib(undefined, { 'node_modules/dep/index.js': cjsTwo }),
        'the package dep was added, removed or moved',
      ),
      packageOptional: imports(
        'lib',
        lib({}, { 'index.js': `try { module.exports = require('extra') } catch { ${cjsOne} }` }),
        { 'node_modules/extra/index.js': cjsTwo },
        'the package extra was added, removed or moved',
      ),
      packageUnused: imports('lib', lib({}, { 'index.js': cjsOne, 'other.js': '' }), {
        'node_modules/else/index.js': '',
        ...lib(undefined, { 'other.js': '2' }),
      }),
    })
  })

  test('a function that it ran or read, and of no other', () => {
    const edits = (body, source, from, to, isReached = true) => [
      testFile(body, `import * as m from './index.js'`),
      { 'index.js': `export * from './m.js'`, 'm.js': source },
      { 'm.js': source.replace(from, to) },
      isReached ? '~/m.js changed' : undefined,
    ]
    const two = `export function f() { return 1 }\nexport const g = (a) => 'old'`
    const nested = `export function f(deep) { const inner = () => 'old'; return deep ? inner() : 'flat' }`
    const shapes = `export class A { static s() { return 's' } get p() { return 'p' } constructor() { this.c = 'c' } }
      export function* n() { yield 'n' }\nexport const o = { async m() { return 'm' } }, d = (x = () => 'd') => x(), b = () => ({ b: 'b' })`
    const thrower = `export function g() {\n}\nexport const f = () => new Error().stack`
    const callSite = `Error.prepareStackTrace = (_, [site]) => site.getLineNumber(); expect(m.f()).toBe(3)`
    return check({
      called: edits(`expect(m.g()).toBe('old')`, two, 'old', 'new'),
      notCalled: edits('expect(m.f()).toBe(1)', two, `'old'`, '{\n return [() => 1]\n}', false),
      calledOnImport: edits(`expect(m.v).toBe('old')`, `${two}\nexport const v = g()`, 'old', 'new'),
      calledLate: edits(`await new Promise(done => setTimeout(done)); expect(m.g()).toBe('old')`, two, 'old', 'new'),
      calledBeforeReset: edits(
        `expect(m.g()).toBe('old'); vi.resetModules(); await import('./m.js')`,
        two,
        'old',
        'new',
      ),
      inner: edits(`expect(m.f(true)).toBe('old')`, nested, 'old', 'new'),
      innerNotCalled: edits(`expect(m.f(false)).toBe('flat')`, nested, 'old', 'new', false),
      length: edits('expect(m.g.length).toBe(1)', two, '(a)', '(a, b)'),
      name: edits(`expect(m.h.name).toBe('x')`, 'export const h = function x() {}', 'x()', 'y()'),
      kind: edits(`expect(m.f.constructor).toBe(Function)`, two, 'function', 'async function'),
      exportedAs: edits('expect(m.v).toBe(1)', 'const a = 1, b = 2, f = () => {}\nexport { a as v }', 'a as', 'b as'),
      text: edits(`expect(String(m.g)).toBe("(a) => 'old'")`, two, 'old', 'new'),
      textOfInner: edits(`expect(m.f.toString()).toBe(${JSON.stringify(nested.slice(7))})`, nested, 'old', 'new'),
      textOfClass: edits(`expect(\`\${m.A}\`).toContain("{ return 'p' }")`, shapes, `'p'`, `'q'`),
      staticMethod: edits(`expect(m.A.s()).toBe('s')`, shapes, `'s'`, '0'),
      getter: edits(`expect(new m.A().p).toBe('p')`, shapes, `'p'`, '0'),
      constructor: edits(`expect(new m.A().c).toBe('c')`, shapes, `'c'`, '0'),
      generator: edits(`expect([...m.n()]).toEqual(['n'])`, shapes, `'n'`, '0'),
      method: edits(`expect(await m.o.m()).toBe('m')`, shapes, `'m'`, '0'),
      parameter: edits(`expect(m.d()).toBe('d')`, shapes, `'d'`, '0'),
      object: edits(`expect(m.b()).toEqual({ b: 'b' })`, shapes, `'b'`, '0'),
      otherMethod: edits(`expect(new m.A().c).toBe('c')`, shapes, `'p'`, '0', false),
      movedFrame: edits(`expect(m.f()).toContain('m.js:3:24')`, thrower, '{\n', '{\n\n'),
      unmovedFrame: edits(`expect(m.f()).toContain('m.js:3:24')`, thrower, '{\n', '{ g()\n', false),
      movedCallSite: edits(callSite, thrower, '{\n', '{\n\n'),
      broken: [...edits('m.f()', two, `'old'`, '{ let a }').slice(0, 3), '~/m.js is gone, or does not compile'],
      hoistedMock: [
        testFile('expect(v).toBe(1)', `import { v } from './m.js'`),
        { 'm.js': `import v from './v.js'\nexport { v }\nfunction f() {}`, 'v.js': 'export default 1' },
        { 'm.js': `import v from './v.js'\nexport { v }\nfunction f() { vi.mock('./v.js', () => ({ default: 2 })) }` },
        '~/m.js changed',
      ],
    })
  })

  test('a variable, a provided value, a setting, or what a setup file or a plugin gives', async () => {
    const reads = {
      member: 'process.env.REGION',
      meta: 'import.meta.env.REGION',
      has: `'REGION' in process.env || undefined`,
      descriptor: `Object.getOwnPropertyDescriptor(process.env, 'REGION')`,
      named: `(await import('node:process')).env.REGION`,
      spread: '({ ...process.env }).REGION',
      keys: `Object.keys(process.env).find(name => name === 'REGION')`,
      printed: `require('util').inspect(process.env).match(/REGION/)?.[0]`,
      cloned: 'structuredClone(process.env).REGION',
      dotenv: 'import.meta.env.VITE_FLAG',
      injected: `inject('port')`,
      setup: 'globalThis.fromSetup',
      virtual: `(await import('virtual:value')).default`,
      written: `fs.readFileSync('written.txt', 'utf8') || undefined`,
      home: `require('os').homedir() === '/else' || undefined`,
      other: `(inject('other'), Object.keys({}), process.env.OTHER)`,
    }
    const top = `import { inject } from 'vitest'`
    const files = Object.entries(reads).map(([name, read]) => [
      `${name}.test.js`,
      testFile(`expect(${read}).toBe(undefined)`, top),
    ])
    await inProject(
      {
        ...Object.fromEntries(files),
        'setup.js': `if (expect.getState().testPath.endsWith('/setup.test.js')) globalThis.fromSetup = process.env.SETUP`,
        'global.js': `import fs from 'node:fs'
          export default project => { fs.writeFileSync('written.txt', process.env.PORT ?? ''); project.provide('port', process.env.PORT) }`,
        'vitest.config.js': `export default {
          plugins: [{ name: 'value', resolveId: id => id === 'virtual:value' ? '\\0value' : null, load: id => id === '\\0value' ? 'export default ' + process.env.PORT : null }],
          test: { setupFiles: ['setup.js'], globalSetup: ['global.js'] },
        }`,
      },
      async ({ expect, runOnce, write }) => {
        expect((await runOnce()).errors).toEqual([])
        expect(new Set(Object.values((await runOnce()).fates))).toEqual(new Set(['replayed']))
        Object.assign(process.env, { REGION: 'eu', PORT: '1', SETUP: '1', HOME: '/else', USERPROFILE: '/else' })
        write({ '.env': 'VITE_FLAG=1' })
        const { fates, failed } = await runOnce()
        const [variable, list] = [name => `the variable ${name} changed`, 'the list of variables changed']
        expect(fates).toMatchObject({
          'member.test.js': variable('REGION'),
          'meta.test.js': variable('REGION'),
          'has.test.js': variable('REGION'),
          'descriptor.test.js': variable('REGION'),
          'named.test.js': variable('REGION'),
          'keys.test.js': list,
          'dotenv.test.js': variable('VITE_FLAG'),
          'injected.test.js': 'the provided value "port" changed',
          'setup.test.js': variable('SETUP'),
          'virtual.test.js': 'value changed',
          'written.test.js': 'written.txt changed',
          'home.test.js': variable('HOME'),
          'other.test.js': 'replayed',
        })
        expect(failed).toEqual(Object.keys(fates).filter(name => name !== 'other.test.js'))

        const after = async options => (await runOnce(options, { filters: ['other'] })).fates['other.test.js']
        expect(await after({ testTimeout: 1234 })).toBe('the option "testTimeout" changed')
        expect(await after({ maxWorkers: 1 })).toBe('replayed')
        expect(await after({ update: true })).toBe('the option "snapshotOptions" changed')
        expect(await after({ compat: '5' })).toMatch(/^the option "\w+" changed$/)
        expect(await after({ pool: 'threads' })).not.toBe('replayed')
        expect(await after({ pool: 'threads' })).toBe('replayed')
        process.env.TZ = 'Asia/Tokyo'
        expect(await after({ pool: 'threads' })).toBe('the variable TZ changed')
      },
    )
  })
})
