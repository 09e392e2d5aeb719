// A tool's project, with Vitest or with Tutti under Vitest's name.
import { execFileSync, spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { delimiter, join, relative, resolve } from 'node:path'
import { cleanEnv, home, VERSIONS, writeFiles } from '../hosts.mjs'

const LONGEST_RUN_MS = 300_000

export const chromium = process.env.PATH.split(delimiter)
  .map(folder => join(folder, 'chromium'))
  .find(path => existsSync(path))

/** No tool may report to its makers, or ask them anything. */
const OFFLINE = {
  CLOUDFLARE_CF_FETCH_ENABLED: 'false',
  DO_NOT_TRACK: '1',
  NG_CLI_ANALYTICS: 'false',
  NUXT_TELEMETRY_DISABLED: '1',
  NX_DAEMON: 'false',
  NX_NO_CLOUD: 'true',
  STORYBOOK_DISABLE_TELEMETRY: '1',
  WRANGLER_SEND_ERROR_REPORTS: 'false',
  WRANGLER_SEND_METRICS: 'false',
}

export class ToolProject {
  /** All that its commands have printed since `reset`. */
  output = ''

  /** With `tarball`, a function that gives the path of Tutti's package, it is Tutti's project. */
  constructor(tool, major, tarball) {
    this.major = major
    this.folder = join(home, tool.name, `${tarball ? 'tutti' : 'vitest'}${major}`)
    this.files = tool.files(major)
    const satellites = (tool.satellites ?? []).map(name => [`@vitest/${name}`, VERSIONS[major]])
    const dependencies = { ...tool.packages, ...Object.fromEntries(satellites), vitest: VERSIONS[major] }
    this.manifest = { name: 'project', private: true, type: 'module', dependencies }
    if (!process.env.BENCH_REUSE || !existsSync(this.path('node_modules/vitest'))) this.#install(tarball?.())
  }

  path(name) {
    return join(this.folder, name)
  }

  read(name) {
    return readFileSync(this.path(name), 'utf8')
  }

  json(name) {
    return JSON.parse(this.read(name))
  }

  write(files) {
    writeFiles(this.folder, files)
  }

  /** Leaves only what was installed, and the tool's files. */
  reset() {
    for (const name of readdirSync(this.folder))
      if (!/^(?:node_modules|package(?:-lock)?\.json)$/.test(name)) rmSync(this.path(name), { recursive: true })
    this.write(this.files)
    this.output = ''
  }

  /** Starts a command of an installed package, in a group of processes that `stop` ends. */
  start(command, args, env) {
    const PATH = this.path('node_modules/.bin') + delimiter + cleanEnv.PATH
    const child = spawn(command, args, {
      cwd: this.folder,
      env: { ...cleanEnv, ...OFFLINE, NO_COLOR: '1', PATH, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: true,
    })
    for (const stream of [child.stdout, child.stderr]) stream.on('data', chunk => (this.output += chunk))
    const ended = once(child, 'close').then(([code]) => code)
    const stop = () => {
      if (child.exitCode === null && child.signalCode === null) process.kill(-child.pid, 'SIGKILL')
      return ended
    }
    return { ended, stop }
  }

  /** Resolves to the command's exit code. */
  run(command, args, env) {
    const { ended, stop } = this.start(command, args, env)
    const deadline = setTimeout(stop, LONGEST_RUN_MS)
    return ended.finally(() => clearTimeout(deadline))
  }

  /** The status of each test in a JSON report. */
  tests(name = 'report.json') {
    return Object.fromEntries(
      this.json(name).testResults.flatMap(file =>
        file.assertionResults.length > 0
          ? file.assertionResults.map(test => [test.fullName, test.status])
          : [[relative(this.folder, file.name), `no tests: ${file.message}`]],
      ),
    )
  }

  /** For each file in a summary of Istanbul's, how many of each kind of thing are covered. */
  coverage(name = 'coverage/coverage-summary.json') {
    const kinds = ['statements', 'branches', 'functions', 'lines']
    return Object.fromEntries(
      Object.entries(this.json(name)).map(([file, counts]) => [
        relative(this.folder, resolve(this.folder, file)),
        kinds.map(kind => `${counts[kind].covered}/${counts[kind].total} ${kind}`).join(', '),
      ]),
    )
  }

  #install(tarball) {
    const own = tarball && { vitest: `file:${resolve(tarball)}` }
    const manifest = JSON.stringify({ ...this.manifest, dependencies: { ...this.manifest.dependencies, ...own } })
    const digest = createHash('sha256')
      .update(manifest)
      .update(tarball ? readFileSync(tarball) : '')
      .digest('hex')
    const stamp = 'node_modules/.installed'
    if (existsSync(this.path(stamp)) && this.read(stamp) === digest) return
    for (const name of [stamp, 'package-lock.json', 'node_modules/vitest', 'node_modules/.package-lock.json'])
      rmSync(this.path(name), { recursive: true, force: true })
    this.write({ 'package.json': manifest })
    const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error']
    execFileSync('npm', ['install', ...flags], { cwd: this.folder })
    writeFileSync(this.path(stamp), digest)
  }
}

export const JSON_REPORT = ['--reporter=default', '--reporter=json', '--outputFile=report.json']

/** Each project has one test that must fail, so that a runner which checks nothing cannot pass. */
export function hasOneFailure({ code, tests }) {
  const states = Object.values(tests)
  return code === 1 && states.filter(state => state !== 'passed').join() === 'failed' && states.length > 1
}

export const isPartlyCovered = ({ coverage }) => /^(?!(\d+)\/\1 )[1-9]/.test(coverage.total)

/** `vitest run` with these arguments. With `--coverage` among them, its summary is compared too. */
export function vitestRun(...args) {
  const isCovered = args.includes('--coverage')
  return {
    args,
    async run(project) {
      const summary = isCovered ? ['--coverage.reporter=json-summary', '--coverage.reportOnFailure'] : []
      const code = await project.run('vitest', ['run', ...JSON_REPORT, ...args, ...summary])
      return { code, tests: project.tests(), coverage: isCovered ? project.coverage() : undefined }
    },
    shows: result => hasOneFailure(result) && (!isCovered || isPartlyCovered(result)),
  }
}
