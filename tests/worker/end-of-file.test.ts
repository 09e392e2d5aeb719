import { expect, test } from 'vitest'
import { createProject, expectPasses, runProject } from '../support/project'

const HEAD = `import { pbkdf2 } from 'node:crypto'
  import fs from 'node:fs'
  import { connect } from 'node:net'
  import { setTimeout as sleep } from 'node:timers/promises'`

// Each leaves an error with the given text to happen after its last test.
const LATE = {
  'a timer': `setTimeout(fail)`,
  'an unreferenced timer': `setTimeout(fail, 2).unref()`,
  'a timer beside a long one': `setTimeout(() => {}, 60_000); setTimeout(fail, 3)`,
  'an immediate after another': `setImmediate(() => setImmediate(fail))`,
  'two waits': `sleep(0).then(() => sleep(0)).then(fail)`,
  'a read': `fs.promises.readFile(NAME)`,
  'an open': `fs.promises.open(NAME)`,
  'a read after a timer': `setTimeout(() => fs.promises.readFile(NAME))`,
  'a hash': `pbkdf2('a', 'b', 10, 8, 'sha1', fail)`,
  'a connection': `connect(NAME)`,
  'an aborted wait': `sleep(9, 0, { ref: false, signal: AbortSignal.abort(new Error(NAME)) })`,
}

test.for(['forks', 'threads'])('in %s, what fails just after the last test fails the run', async pool => {
  const file = ([name, start]) => `${HEAD}
    const NAME = 'late: ${name}.'
    const fail = () => { throw new Error(NAME) }
    test('${name}', () => { ${start} })`
  const files = Object.fromEntries(Object.entries(LATE).map((entry, index) => [`f${index}.test.js`, file(entry)]))
  const run = await runProject(files, [`--pool=${pool}`, '--maxWorkers=1'])
  const missed = Object.keys(LATE).filter(name => !run.output.includes(`late: ${name}.`))
  expect({ code: run.code, errors: run.errors, missed }).toEqual({ code: 1, errors: {}, missed: [] })
})

test('a timer that is not due, a server and a listener for beforeExit hear nothing more', async () => {
  const { log } = await expectPasses(1, {
    'a.test.js': `test('t', () => {
      setTimeout(() => log('timer'), 30_000)
      require('node:net').createServer().listen(0, '127.0.0.1')
      process.on('beforeExit', () => log('beforeExit'))
    })`,
  })
  expect(log).toEqual([])
})

const WORKERS = `export default class {
  onTestRunEnd(modules) { for (const module of modules) log(module.diagnostic().worker.reused) }
}`

test.for([
  ['--isolate', ['SIGTERM', 'cleaned', 'exit', 'SIGTERM', 'cleaned', 'exit']],
  ['--isolate=fresh', ['SIGTERM', 'cleaned', 'exit', 'SIGTERM', 'cleaned', 'exit']],
  ['--no-isolate', ['SIGTERM', 'SIGTERM', 'cleaned', 'cleaned', 'exit', 'exit']],
  ['--pool=threads', ['exit', 'exit']],
])('with %s, the listeners for the end of the process run once', async ([flag, expected]) => {
  const file = `
    test('t', () => {
      process.on('exit', () => log('exit')).on('uncaughtException', () => log('heard the exit as an error'))
      process.on('SIGTERM', async signal => {
        log(signal)
        await (globalThis.pause ??= new Promise(done => setTimeout(done, 20)))
        log('cleaned')
        process.exit(1)
      })
    })`
  const { log } = await expectPasses(2, { 'a.test.js': file, 'b.test.js': file }, [flag, '--maxWorkers=1'])
  expect(log).toEqual(expected)
})

test('a listener that stops its child and raises the signal again leaves the worker alive', async () => {
  const file = `test('t', () => {
    const child = require('node:child_process').spawn('sleep', ['60'], { stdio: 'ignore' })
    child.unref()
    process.once('SIGTERM', () => {
      log(child.pid)
      child.kill()
      process.kill(process.pid, 'SIGTERM')
    })
  })`
  const project = createProject({ 'a.test.js': file, 'b.test.js': file, 'workers.js': WORKERS })
  const { code, log } = await project.run(['--maxWorkers=1', '--reporter=./workers.js'])
  expect([code, log.slice(2).sort()]).toEqual([0, ['false', 'true']])
  await expect.poll(() => log.slice(0, 2).filter(isAlive), { timeout: 10_000 }).toEqual([])
})

function isAlive(pid) {
  try {
    return process.kill(Number(pid), 0)
  } catch {
    return false
  }
}
