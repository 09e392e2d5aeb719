// How long an edit of a module with 2,000 importers holds up the host, until it knows which tests to run.
//
//   node bench/edit.mjs [HOST]
import { execFileSync } from 'node:child_process'
import { join, resolve } from 'node:path'
import { cleanEnv, median, tuttiHost, writeFiles } from './hosts.mjs'

const [IMPORTERS, PER_TEST_FILE, EDITS] = [2000, 10, 9]

const SCRIPT = `import { appendFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { createVitest } from 'vitest/node'
const options = { watch: true, globals: true, reporters: [{}], maxWorkers: 2 }
const vitest = await createVitest('test', options, { server: { watch: null } })
await vitest.start()
const times = []
for (let edit = 0; edit < ${EDITS}; edit++) {
  appendFileSync('src/shared.ts', '// edited\\n')
  const [start, cpuStart] = [performance.now(), process.cpuUsage()]
  vitest.watcher.onFileChange(resolve('src/shared.ts'))
  const { user, system } = process.cpuUsage(cpuStart)
  times.push({ wall: performance.now() - start, cpu: (user + system) / 1000 })
  if (vitest.watcher.changedTests.size !== ${IMPORTERS / PER_TEST_FILE}) throw new Error('Some tests were not reached.')
  vitest.watcher.changedTests.clear()
}
await vitest.close()
console.log(JSON.stringify(times))`

const files = { 'edit.mjs': SCRIPT, 'package.json': '{ "type": "module" }', 'src/shared.ts': 'export const one = 1\n' }
for (let number = 0; number < IMPORTERS; number++) {
  const testFile = `test/group${Math.floor(number / PER_TEST_FILE)}.test.ts`
  files[`src/part${number}.ts`] = `import { one } from './shared'\nexport const value = one + ${number}\n`
  files[testFile] = `import '../src/part${number}'\n${files[testFile] ?? `test('loads', () => {})`}`
}

const cwd = writeFiles(join(process.argv[2] ? resolve(process.argv[2]) : tuttiHost(), 'edit'), files)
const output = execFileSync(process.execPath, ['edit.mjs'], { cwd, env: cleanEnv, encoding: 'utf8' })
const [first, ...later] = JSON.parse(output)
const show = ({ wall, cpu }) => `${wall.toFixed(1)} ms (${cpu.toFixed(1)} ms of CPU)`
const typical = { wall: median(later.map(({ wall }) => wall)), cpu: median(later.map(({ cpu }) => cpu)) }
console.log(`an edit with ${IMPORTERS} importers: ${show(typical)}; the first of a session: ${show(first)}`)
