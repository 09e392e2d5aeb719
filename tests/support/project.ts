import { spawn } from 'node:child_process'
import * as fs from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { normalize, relative, resolve } from 'pathe'
import { expect, onTestFinished } from 'vitest'

export const repository = resolve(import.meta.dirname, '../..')

/** The built package under test. */
export const builtPackage = process.env.TUTTI_PACKAGE ?? repository

export const bin = join(builtPackage, 'bin/tutti.js')

// `scripts/test-versions.sh` gives a folder whose dependencies take the place of the repository's.
const otherVersions = process.env.TUTTI_TEST_PACKAGES
const OTHER_VERSIONS = otherVersions
  ? Object.keys(JSON.parse(fs.readFileSync(join(otherVersions, 'package.json'), 'utf8')).dependencies)
  : []

// Wine cannot make links, so there the temporary folder lies where all packages are found.
const isWine = !!process.env.WINEPREFIX

// Lets any file of a project add to `run.log` with `log('text')`.
const LOG_SETUP = `import { appendFileSync } from 'node:fs'
globalThis.log = text => appendFileSync(new URL('log.txt', import.meta.url), text + '\\n')`

/** A project in a temporary folder. It can import the repository's packages, and Tutti as `tutti` or `vitest`. */
export class Project {
  #home = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tutti-test-')))
  #outputs = 0
  root = normalize(join(this.#home, 'outer/project'))

  constructor(files) {
    if (!isWine) this.#linkPackages()
    fs.writeFileSync(join(this.#home, 'log.mjs'), LOG_SETUP)
    for (const [path, content] of Object.entries({ 'package.json': '{ "type": "module" }', ...files }))
      this.write(path, content)
  }

  #linkPackages() {
    fs.symlinkSync(join(repository, 'node_modules'), join(this.#home, 'node_modules'), 'junction')
    fs.mkdirSync(join(this.#home, 'outer/node_modules'), { recursive: true })
    for (const name of ['tutti', 'vitest'])
      fs.symlinkSync(builtPackage, join(this.#home, 'outer/node_modules', name), 'junction')
    for (const name of OTHER_VERSIONS)
      fs.symlinkSync(
        join(otherVersions, 'node_modules', name),
        join(this.#home, 'outer/node_modules', name),
        'junction',
      )
  }

  path(path) {
    return resolve(this.root, path)
  }
  exists(path) {
    return fs.existsSync(this.path(path))
  }
  read(path) {
    return fs.readFileSync(this.path(path), 'utf8')
  }
  remove() {
    fs.rmSync(this.#home, { recursive: true, force: true })
  }

  write(path, content) {
    fs.mkdirSync(dirname(this.path(path)), { recursive: true })
    fs.writeFileSync(this.path(path), content)
  }

  /** Starts Node in the project. `ended` gives `{ code, signal, output }`. */
  node(args, { env = {} } = {}) {
    const { PATH, HOME } = process.env
    const NODE_OPTIONS = `--import=${pathToFileURL(join(this.#home, 'log.mjs'))}`
    const child = spawn(process.execPath, args, {
      cwd: this.root,
      env: { PATH, HOME, NO_COLOR: '1', NODE_OPTIONS, ...env },
    })
    let output = ''
    for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', text => (output += text))
    const ended = new Promise(settle => child.on('close', (code, signal) => settle({ code, signal, output })))
    onTestFinished(() => void child.kill('SIGKILL'))
    return { child, ended, output: () => output }
  }

  /** Runs the `tutti` command to its end. */
  cli(args, options) {
    return this.node([bin, ...args], options).ended
  }

  /** What `log()` was given since the last call. */
  takeLog() {
    const path = join(this.#home, 'log.txt')
    const lines = fs.existsSync(path) ? fs.readFileSync(path, 'utf8').split('\n').slice(0, -1) : []
    fs.rmSync(path, { force: true })
    return lines
  }

  /**
   * `tutti run` with globals on. `states` and `errors` are keyed by `suite > test`; `errors` also by the path of a
   * failed file.
   */
  async run(args = [], options) {
    const path = join(this.#home, `report-${this.#outputs++}.json`)
    const ended = await this.cli(
      ['run', '--globals', '--reporter=default', '--reporter=json', `--outputFile.json=${path}`, ...args],
      options,
    )
    if (!fs.existsSync(path)) throw new Error(`The run wrote no report:\n${ended.output}`)
    const report = JSON.parse(fs.readFileSync(path, 'utf8'))
    const [states, errors] = [{}, {}]
    for (const file of report.testResults) {
      if (file.message) errors[relative(this.root, file.name)] = file.message
      for (const { ancestorTitles, title, status, failureMessages, meta } of file.assertionResults) {
        const name = [...ancestorTitles.slice(meta.typecheck ? 1 : 0), title].join(' > ')
        states[name] = status
        if (status === 'failed') errors[name] = failureMessages.join('\n')
      }
    }
    return { ...ended, report, states, errors, log: this.takeLog(), project: this }
  }

  /**
   * Runs an async function, which can see nothing around it, as a script in the project, and gives its result through
   * JSON.
   */
  async script(body, options) {
    const name = `.script-${this.#outputs++}`
    this.write(
      `${name}.mjs`,
      `import { writeFileSync } from 'node:fs'
writeFileSync(new URL('${name}.json', import.meta.url), JSON.stringify({ value: await (${body})(name => import(name)) }))`,
    )
    const ended = await this.node([`${name}.mjs`], options).ended
    if (!this.exists(`${name}.json`)) throw new Error(`The script did not return:\n${ended.output}`)
    return { ...ended, ...JSON.parse(this.read(`${name}.json`)) }
  }
}

/**
 * A project that is removed when the current test ends. In `script(async (load) => …)`, use `load(name)` for
 * `import(name)`.
 */
export function createProject(files) {
  const project = new Project(files)
  onTestFinished(() => project.remove())
  return project
}

export function runProject(files, args, options) {
  return createProject(files).run(args, options)
}

/** Runs a project whose own tests make the assertions. Exactly `count` of them must pass, and nothing may fail. */
export async function expectPasses(count, files, args, options) {
  const run = await runProject(files, args, options)
  expect({ code: run.code, errors: run.errors, passed: run.report.numPassedTests }, run.output).toEqual({
    code: 0,
    errors: {},
    passed: count,
  })
  return run
}

/** The text of a config file with these `test` options. */
export function configFile(test) {
  return `export default ${JSON.stringify({ test })}`
}
