// A temporary folder with the plugins installed, and runs of the built checkout in it.
import { execFileSync, spawnSync } from 'node:child_process'
import { existsSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { cleanEnv, writeFiles } from '../hosts.mjs'

const NEWEST = {
  '@babel/core': '^7.29',
  '@babel/plugin-transform-arrow-functions': '^7',
  '@babel/plugin-transform-template-literals': '^7',
  '@rolldown/plugin-babel': '0.3.2',
  '@sveltejs/vite-plugin-svelte': '7.4.0',
  '@swc/core': '^1.16',
  '@vitejs/plugin-react': '6.4.0',
  '@vitejs/plugin-react-swc': '4.3.3',
  '@vitejs/plugin-vue': '6.1.2',
  '@vitejs/plugin-vue-jsx': '5.1.7',
  'babel-plugin-react-compiler': '^1',
  'happy-dom': '^21',
  'react': '19.3.1',
  'solid-js': '^1.9',
  'svelte': '^5',
  'typescript': '5.9.3',
  'unplugin-swc': '2.0.0',
  'vite': '8.4.5',
  'vite-plugin-babel': '1.7.3',
  'vite-plugin-solid': '2.11.17',
  'vite-tsconfig-paths': '6.1.1',
  'vue': '^3.5',
}

const OLDER = {
  ...NEWEST,
  '@rolldown/plugin-babel': undefined,
  '@sveltejs/vite-plugin-svelte': '6.2.4',
  '@vitejs/plugin-react': '5.2.0',
  '@vitejs/plugin-react-swc': '3.11.0',
  '@vitejs/plugin-vue': '5.2.4',
  'unplugin-swc': '1.6.0',
  'vite': '^6.4',
  'vite-tsconfig-paths': '5.1.4',
}

// It asks for a newer TypeScript than tsconfig paths allow.
const KIT = {
  '@sveltejs/kit': '3.7.0',
  ...Object.fromEntries(
    ['@sveltejs/vite-plugin-svelte', 'happy-dom', 'svelte', 'vite'].map(name => [name, NEWEST[name]]),
  ),
}

export const SETS = { newest: NEWEST, older: OLDER, oldest: { ...OLDER, '@vitejs/plugin-react': '4.7.0' }, kit: KIT }

export const ownBin = resolve(import.meta.dirname, '../../bin/tutti.js')

export function install(set) {
  const folder = join(resolve(process.env.BENCH_DIR ?? join(tmpdir(), 'tutti-bench')), `plugins-${set}`)
  const manifest = JSON.stringify({ private: true, type: 'module', dependencies: SETS[set] })
  const done = join(folder, 'installed.json')
  if (existsSync(done) && readFileSync(done, 'utf8') === manifest) return folder
  writeFiles(folder, { 'package.json': manifest })
  execFileSync('npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', '--loglevel=error'], { cwd: folder })
  return writeFiles(folder, { 'installed.json': manifest })
}

/** The `verdicts` of the tests, the `code` of every source, the `transformTime`, and the number of `hits`. */
export function run(bin, cwd, args, env) {
  const REPORT = join(cwd, '../report.json')
  rmSync(REPORT, { force: true })
  const flags = ['run', '--globals', '--maxWorkers=1', `--reporter=${join(import.meta.dirname, 'reporter.mjs')}`]
  const options = { cwd, env: { ...cleanEnv, ...env, REPORT }, encoding: 'utf8', maxBuffer: 2 ** 28 }
  const { stdout, stderr } = spawnSync(process.execPath, [bin, ...flags, ...args], options)
  if (!existsSync(REPORT)) throw new Error(`The run in ${cwd} wrote no report:\n${stdout}${stderr}`)
  const hits = stderr
    .split('\n')
    .filter(line => / (?:hit|skipped the step) /.test(line) && line.includes(` ${cwd}/src/`)).length
  return { ...JSON.parse(readFileSync(REPORT, 'utf8')), hits }
}
