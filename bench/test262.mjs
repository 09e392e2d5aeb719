// Loads test262's tests of modules as ES packages, in Node and in Tutti, and lists those that only Node passes.
//
//   node bench/test262.mjs path/to/test262 [path/to/bin/tutti.js]
import { spawnSync } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'

const FOLDERS = ['language/module-code', 'language/expressions/dynamic-import']
const MOST_FAILURES = 10

const checkout = resolve(process.argv[2])
const tutti = resolve(process.argv[3] ?? join(import.meta.dirname, '../bin/tutti.js'))
const project = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tutti-test262-')))
const installed = join(project, 'node_modules/test262')
const write = (path, text) => fs.writeFileSync(join(project, path), text)

/** Reads a test's front matter. Every test runs as a module, so those that must be scripts are left out. */
function describe(path) {
  const text = fs.readFileSync(join(installed, path), 'utf8')
  const list = key => new RegExp(`^${key}: \\[(.*)\\]`, 'm').exec(text)?.[1].split(/, */) ?? []
  if (list('flags').includes('noStrict')) return []
  const includes = ['assert.js', 'sta.js', 'doneprintHandle.js', ...list('includes')]
  const harness = includes.map(name => join(checkout, 'harness', name))
  const throws = /^negative:[^]*?type: (\w+)/m.exec(text)?.[1]
  return { path, harness, throws, isAsync: list('flags').includes('async') }
}

/** Its text goes into both runners' programs. It appends a test's path to `log` if the test passes. */
async function runCase({ path, harness, throws, isAsync }, load, log, fs, vm) {
  for (const file of harness) vm.runInThisContext(fs.readFileSync(file, 'utf8'))
  const printed = new Promise(settle => (globalThis.print = settle))
  const outcome = load(`test262/${path}`).then(
    async () => !throws && (!isAsync || (await printed) === 'Test262:AsyncTestComplete'),
    error => !!throws && error?.constructor?.name === throws,
  )
  let timer
  const late = new Promise(settle => (timer = setTimeout(settle, 2000, false)))
  if (await Promise.race([outcome, late])) fs.appendFileSync(log, `${path}\n`)
  clearTimeout(timer)
}

const HEAD = `import fs from 'node:fs'\nimport vm from 'node:vm'\nimport load from 'test262/load.js'\n${runCase}\n`
const passedIn = log => new Set(fs.readFileSync(join(project, log), 'utf8').split('\n').slice(0, -1))

function runInNode(cases) {
  write('one.js', `${HEAD}await runCase(JSON.parse(process.argv[2]), load, 'node.log', fs, vm)`)
  for (const one of cases)
    spawnSync(process.execPath, ['--unhandled-rejections=none', 'one.js', JSON.stringify(one)], {
      cwd: project,
      env: {},
    })
  return passedIn('node.log')
}

function runInTutti(cases) {
  for (const [index, one] of cases.entries())
    write(`${index}.test.js`, `${HEAD}test('case', () => runCase(${JSON.stringify(one)}, load, 'tutti.log', fs, vm))`)
  spawnSync(process.execPath, [tutti, 'run', '--globals', '--maxWorkers=2'], { cwd: project, env: {}, stdio: 'ignore' })
  return passedIn('tutti.log')
}

try {
  for (const folder of FOLDERS) fs.cpSync(join(checkout, 'test', folder), join(installed, folder), { recursive: true })
  write('package.json', '{ "type": "module" }')
  write('node_modules/test262/package.json', '{ "type": "module" }')
  write('node_modules/test262/load.js', 'export default name => import(name).then(() => {})')
  const paths = fs
    .readdirSync(installed, { recursive: true })
    .filter(path => /^language.*(?<!_FIXTURE)\.js$/.test(path))
  const cases = paths.flatMap(describe)
  const [inNode, inTutti] = [runInNode(cases), runInTutti(cases)]
  const failures = [...inNode].filter(path => !inTutti.has(path))
  for (const path of failures) console.log(path)
  console.log(`${process.version}: of ${cases.length} tests, Node passes ${inNode.size} and Tutti ${inTutti.size}.`)
  console.log(`Tutti fails ${failures.length} that Node passes.`)
  if (failures.length > MOST_FAILURES) process.exitCode = 1
} finally {
  fs.rmSync(project, { recursive: true, force: true })
}
