import { execFileSync } from 'node:child_process'

/** One that has ended, and that no parent has waited for, does not count. */
export function isRunning(pid) {
  if (process.platform !== 'win32')
    return execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' })
      .split('\n')
      .some(line => parseInt(line) === pid && !line.includes('Z'))
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}
