// A process and those below it, on Linux.
import { readdirSync, readFileSync } from 'node:fs'

// A process may end between two reads.
function orElse(fallback, read) {
  try {
    return read()
  } catch {
    return fallback
  }
}

export function descendants(pid) {
  const children = orElse([], () =>
    readdirSync(`/proc/${pid}/task`).flatMap(task =>
      readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8').split(' ').filter(Boolean),
    ),
  )
  return children.map(Number).flatMap(child => [child, ...descendants(child)])
}

export const commandOf = pid => orElse('', () => readFileSync(`/proc/${pid}/cmdline`, 'utf8'))

/** Megabytes of resident memory. */
export function memoryOfTree(pid) {
  return (
    [pid, ...descendants(pid)].reduce(
      (sum, one) =>
        sum + orElse(0, () => Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${one}/status`, 'utf8'))[1])),
      0,
    ) / 1024
  )
}

/** Seconds for which a process's main thread has run, or has been ready to run. */
export function activeTimeOf(pid) {
  return orElse(undefined, () => {
    const [running, ready] = readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ').map(Number)
    return (running + ready) / 1e9
  })
}
