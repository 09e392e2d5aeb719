// Two user's projects in a temporary folder: one with this checkout installed as `vitest`, one with Vitest itself.
// BENCH_DIR chooses the folder. What is installed there is kept from run to run, but for this checkout.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { memoryOfTree } from './processes.mjs'

const repository = resolve(import.meta.dirname, '..')
export const home = resolve(process.env.BENCH_DIR ?? join(tmpdir(), 'tutti-bench'))

const PACKAGES = {
  '@emotion/react': '11.14.0',
  '@emotion/styled': '11.14.1',
  '@mui/material': '9.6.0',
  '@seriousme/openapi-schema-validator': '^2',
  '@tanstack/react-query': '5.108.9',
  '@testing-library/dom': '10.4.2',
  '@testing-library/jest-dom': '6.9.1',
  '@testing-library/react': '16.3.3',
  '@testing-library/user-event': '14.6.15',
  '@vitejs/plugin-react': '6.4.0',
  '@web-std/file': '^3',
  'date-fns': '4.4.0',
  'esbuild': '^0.28',
  'jsdom': '26.1.0',
  'msw': '^2',
  'playwright': '1.66.1',
  'react': '19.3.1',
  'react-dom': '19.3.1',
  'typescript': '5.9.3',
  'vite': '8.4.5',
  'vitest-browser-react': '2.3.0',
  'zod': '4.6.7',
}
const REFERENCE = ['vitest', '@vitest/coverage-v8', '@vitest/browser-playwright']
export const VERSIONS = { 4: '4.1.12', 5: '5.1.2' }

/**
 * Only these pass to a timed run: NODE_EXTRA_CA_CERTS, for one, slows every start of Node, and Vitest starts more of
 * them.
 */
export const cleanEnv = { PATH: process.env.PATH, HOME: process.env.HOME }

export const median = numbers => numbers.toSorted((a, b) => a - b)[numbers.length >> 1]

const npm = (cwd, ...args) => execFileSync('npm', [...args, '--loglevel=error'], { cwd, encoding: 'utf8' })

function install(name, runner) {
  const folder = join(home, name)
  for (const path of ['package-lock.json', 'node_modules/vitest', 'node_modules/.package-lock.json'])
    rmSync(join(folder, path), { recursive: true, force: true })
  writeFiles(folder, { 'package.json': JSON.stringify({ private: true, type: 'module', dependencies: PACKAGES }) })
  npm(folder, 'install', '--no-audit', '--no-fund', '--prefer-offline', ...runner)
  return folder
}

/** The tarball of the built checkout, for a major version of Vitest. */
export function pack(major = 4) {
  mkdirSync(home, { recursive: true })
  const name = `tutti-${VERSIONS[major]}.tgz`
  if (major === 4) npm(repository, 'pack', '--ignore-scripts', '--pack-destination', home)
  else npm(repository, 'run', 'pack:5')
  return join(major === 4 ? home : repository, name)
}

/** Packs and installs the built checkout. With BENCH_REUSE=1, an earlier installation is used as it is. */
export function tuttiHost(major = 4) {
  const name = major === 4 ? 'product' : `product${major}`
  if (process.env.BENCH_REUSE && existsSync(join(home, name, 'node_modules/vitest'))) return join(home, name)
  return install(name, [`vitest@file:${pack(major)}`])
}

/** Vitest 5 needs Node 22 or later. */
export function vitestHost(major = 4) {
  const name = major === 4 ? 'reference' : `reference${major}`
  if (existsSync(join(home, name, 'node_modules/vitest'))) return join(home, name)
  return install(
    name,
    REFERENCE.map(one => `${one}@${VERSIONS[major]}`),
  )
}

export function rstestHost() {
  if (existsSync(join(home, 'rstest/node_modules/@rstest/core'))) return join(home, 'rstest')
  return install('rstest', ['@rstest/core@0.12.6'])
}

export function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), text)
  }
  return folder
}

export function writeWorkloads(host, scale = 1) {
  execFileSync(process.execPath, [join(import.meta.dirname, 'workloads.mjs'), host, String(scale)])
}

/** Makes the next run of a workload cold. */
export function clearCaches(host, workload) {
  for (const base of [host, join(host, workload)])
    rmSync(join(base, 'node_modules/.vite'), { recursive: true, force: true })
}

/** Starts the host's `vitest` command in a folder of the host. */
export function startRunner(host, folder, args, stdio = 'ignore') {
  return spawn(join(host, 'node_modules/.bin/vitest'), args, { cwd: join(host, folder), env: cleanEnv, stdio })
}

/** Seconds from the command's start to its end. */
export async function timeRunner(host, folder, args, onStart = () => {}) {
  const start = performance.now()
  const child = startRunner(host, folder, args)
  onStart(child)
  await once(child, 'exit')
  return (performance.now() - start) / 1000
}

/** Also the peak, in megabytes, of the host and its workers together. */
export async function timeAndWeighRunner(host, folder, args) {
  let [peak, sampler] = [0, undefined]
  const seconds = await timeRunner(host, folder, args, ({ pid }) => {
    sampler = setInterval(() => (peak = Math.max(peak, memoryOfTree(pid))), 50)
  })
  clearInterval(sampler)
  return { seconds, peak }
}
