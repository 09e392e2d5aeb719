// Runs Tutti in a project, and tells each test's verdict and what the run cost.
import { spawnSync } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { cleanEnv } from '../hosts.mjs'

export const ownBin = resolve(import.meta.dirname, '../../bin/tutti.js')

export const scratch = mkdtempSync(join(tmpdir(), 'tutti-incremental-'))
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }))

/** Seconds of CPU that the ended children of this process have used. It needs Linux. */
function childrenCpu() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ')
  return (Number(fields[13]) + Number(fields[14])) / 100
}

/** `seconds` on the clock and of `cpu`, with two workers. */
export function timeCommand(bin, cwd, args, env = {}) {
  const [start, cpuStart] = [performance.now(), childrenCpu()]
  const options = { cwd, env: { ...cleanEnv, ...env }, stdio: 'ignore', timeout: 300_000 }
  const { status } = spawnSync(process.execPath, [bin, 'run', '--maxWorkers=2', ...args], options)
  return { status, seconds: (performance.now() - start) / 1000, cpu: childrenCpu() - cpuStart }
}

/** Also `files`: for each its `verdicts` as text, whether it `failed`, and whether it was `replayed`. */
export function judge(bin, cwd, args) {
  const VERDICTS = join(scratch, 'verdicts.json')
  rmSync(VERDICTS, { force: true })
  const reporter = `--reporter=${join(import.meta.dirname, 'verdict-reporter.mjs')}`
  const timed = timeCommand(bin, cwd, [reporter, ...args], { CI: 'true', VERDICTS })
  return { ...timed, files: existsSync(VERDICTS) ? JSON.parse(readFileSync(VERDICTS, 'utf8')) : {} }
}

/** The files on which two runs disagree. */
export function disagreements(one, other) {
  const names = new Set([...Object.keys(one.files), ...Object.keys(other.files)])
  const differing = [...names].filter(name => one.files[name]?.verdicts !== other.files[name]?.verdicts)
  return differing.length === 0 && one.status !== other.status ? ['the exit code'] : differing
}

export const countRan = ({ files }) => Object.values(files).filter(({ replayed }) => !replayed).length
export const percent = share => `${(share * 100).toFixed(1)}%`
