// Checks the native addons that do not retire a worker. Each test file uses one on the same paths, with contents of its
// own, and marks its exports. One warm worker must give what a new worker for each file gives.
//
//   node bench/addons.mjs [--files=12] [--pool=forks] [PACKAGE]...
import { execFileSync, spawnSync } from 'node:child_process'
import { readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { isDeepStrictEqual, parseArgs } from 'node:util'
import { cleanEnv, writeFiles } from './hosts.mjs'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { files: { type: 'string', default: '12' }, pool: { type: 'string', default: 'forks' } },
})

// Each gets the package's exports and the file's number. `inputs/` then holds what `inputsOf` gives for that number.
const USES = {
  '@node-rs/argon2': (argon2, n) => argon2.hash(`word${n}`, { salt: Buffer.alloc(16, n), memoryCost: 64 + n }),
  '@node-rs/bcrypt': (bcrypt, n) => bcrypt.hash(`word${n}`, { cost: 4 + (n % 2), salt: Buffer.alloc(16, n) }),
  '@swc/core': async swc => [
    (await swc.transformFile('inputs/main.ts')).code,
    swc.transformFileSync('inputs/main.ts').code,
  ],
  '@tailwindcss/oxide': ({ Scanner }) =>
    new Scanner({ sources: [{ base: `${process.cwd()}/inputs`, pattern: '*.html', negated: false }] }).scan(),
  'argon2': (argon2, n) => argon2.hash(`word${n}`, { salt: Buffer.alloc(16, n), memoryCost: 1024 + n }),
  'bcrypt': (bcrypt, n) => bcrypt.hash(`word${n}`, `$2b$0${4 + (n % 2)}$${'a'.repeat(21)}.`),
  // Each file leaves the database locked.
  'better-sqlite3': async ({ default: Database }, n) => {
    const database = new Database('inputs/locked.db', { timeout: 0 })
    database.exec(`begin exclusive; create table t (n); insert into t values (${n})`)
    return [database.prepare('select n from t').all(), database.pragma('cache_size')]
  },
  'lightningcss': async css => String((await css.bundleAsync({ filename: 'inputs/main.css', cssModules: true })).code),
  'msgpackr': ({ pack, unpack }, n) => unpack(pack({ [`key ${n}`]: ['é'.repeat(40 + n), 'a'.repeat(400 + n)] })),
  'oxc-minify': async (oxc, n) => (await oxc.minify('a.js', `export function f(long) { return long + ${n} }`)).code,
  'oxc-parser': async (oxc, n) => JSON.stringify((await oxc.parse('a.ts', `let a${n}: 1`)).program),
  'oxc-resolver': async oxc => {
    const resolver = new oxc.ResolverFactory({ tsconfig: { configFile: `${process.cwd()}/inputs/tsconfig.json` } })
    const folder = `${process.cwd()}/inputs`
    return [oxc.sync(folder, '#dep').path, (await resolver.async(folder, '~dep')).path]
  },
  'oxc-transform': async (oxc, n) => (await oxc.transform('a.ts', `export enum E { A = ${n} }`)).code,
  'rolldown': async ({ build }, n) => {
    const plugins = [{ name: 'own', transform: code => `${code}\nconsole.log(${n})` }]
    const { transform } = await import('rolldown/utils')
    const { output } = await build({ input: 'inputs/main.ts', tsconfig: 'inputs/tsconfig.json', plugins, write: false })
    return [output[0].code, (await transform(`${process.cwd()}/inputs/main.ts`, 'class A { x?: 1 }')).code]
  },
  'rollup': async ({ rollup }, n) => {
    const bundle = await rollup({ input: `inputs/dep${n % 2}.js` })
    return (await bundle.generate({ entryFileNames: '[hash].js' })).output.map(({ fileName, code }) => fileName + code)
  },
  // Reading an image retires the worker.
  'sharp': ({ default: sharp }, n) => {
    const settings = [sharp.cache().items.max, sharp.concurrency(), sharp.versions.vips]
    return [settings, sharp.cache({ items: n + 1 }).items.max, sharp.concurrency(n + 2)]
  },
}

const inputsOf = n => ({
  'package.json': JSON.stringify({ imports: { '#dep': `./dep${n % 2}.js` } }),
  'tsconfig.json': JSON.stringify({
    compilerOptions: { useDefineForClassFields: n % 2 === 0, paths: { '~dep': [`./dep${n % 2}.js`] } },
  }),
  '.swcrc': JSON.stringify({ jsc: { parser: { syntax: 'typescript' }, target: n % 2 ? 'es5' : 'es2022' } }),
  'main.ts': `import a from '#dep'; import b from '~dep'; export class A { x?: number; y = () => [a, b, ${n}] }`,
  [`dep${n % 2}.js`]: `export default ${n}`,
  'main.css': `@import './dep.css';`,
  'dep.css': `.a { order: ${n} }`,
  'page.html': `<p class="order-${n}">`,
})

const testFile = (name, n) => `import { mkdirSync, writeFileSync } from 'node:fs'
const loaded = []
const { dlopen } = process
process.dlopen = (module, ...rest) => (dlopen(module, ...rest), loaded.push(module.exports))
const exports = await import('${name}')
test('${n}', async ({ task }) => {
  mkdirSync('inputs', { recursive: true })
  for (const [path, text] of Object.entries(${JSON.stringify(inputsOf(n))})) writeFileSync('inputs/' + path, text)
  const value = await (${USES[name]})(exports, ${n})
  expect(loaded).not.toEqual([])
  const parts = loaded.flatMap(one => [one, ...Object.values(one)]).flatMap(one => [one, one?.prototype])
  const objects = parts.filter(one => Object(one) === one)
  task.meta.seen = { value, marks: objects.filter(one => Object.hasOwn(one, 'mark')).length }
  task.meta.worker = { id: process.pid + ' ' + (await import('node:worker_threads')).threadId, rss: process.memoryUsage.rss() }
  for (const one of objects) Reflect.set(one, 'mark', 1)
})`

const host = join(resolve(process.env.BENCH_DIR ?? join(tmpdir(), 'tutti-bench')), 'addons')
const names = positionals.length > 0 ? positionals : Object.keys(USES)
writeFiles(host, { 'package.json': '{ "private": true, "type": "module" }' })
const packages = ['vite', ...Object.keys(USES)]
execFileSync('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error', ...packages], {
  cwd: host,
})

function run(cwd, isolate) {
  const args = [
    'run',
    '--globals',
    '--maxWorkers=1',
    `--pool=${values.pool}`,
    `--isolate=${isolate}`,
    '--reporter=json',
  ]
  const start = performance.now()
  const bin = resolve(import.meta.dirname, '../bin/tutti.js')
  spawnSync(process.execPath, [bin, ...args, '--outputFile=report.json'], { cwd, env: cleanEnv })
  const seconds = (performance.now() - start) / 1000
  const files = JSON.parse(readFileSync(join(cwd, 'report.json'), 'utf8')).testResults
  const tests = files.flatMap(file => file.assertionResults)
  const failure = files.find(({ status }) => status !== 'passed')
  if (failure)
    throw new Error(`${failure.name} fails: ${failure.message} ${failure.assertionResults[0]?.failureMessages}`)
  const seen = Object.fromEntries(tests.map(({ title, meta }) => [title, meta.seen]))
  const sizes = tests.map(({ meta }) => meta.worker.rss / 2 ** 20)
  const workers = new Set(tests.map(({ meta }) => meta.worker.id)).size
  return { seconds, seen, workers, growth: (Math.max(...sizes) - Math.min(...sizes)) / (tests.length - 1) }
}

for (const name of names) {
  const cwd = join(host, name.replace(/\W/g, '-'))
  rmSync(cwd, { recursive: true, force: true })
  for (let n = 0; n < Number(values.files); n++) writeFiles(cwd, { [`${n}.test.js`]: testFile(name, n) })
  const [fresh, warm] = [run(cwd, 'fresh'), run(cwd, 'true')]
  const isSame = isDeepStrictEqual(warm.seen, fresh.seen)
  const { version } = JSON.parse(readFileSync(join(host, 'node_modules', name, 'package.json'), 'utf8'))
  const times = `${warm.seconds.toFixed(1)} s beside ${fresh.seconds.toFixed(1)} s`
  const verdict = isSame ? 'the same' : 'DIFFERENT'
  console.log(
    `${name} ${version}: ${verdict}, ${warm.workers} worker(s), ${times}, ${warm.growth.toFixed(1)} MB a file`,
  )
  if (!isSame || warm.workers > 1) process.exitCode = 1
}
