import { isMainThread } from 'node:worker_threads'

const { env } = process
const [cwd, chdir, umask] = [process.cwd.bind(process), process.chdir.bind(process), process.umask.bind(process)]

/** Makes the real environment, which child processes and the time zone follow, hold exactly these variables. */
export function applyEnv(wanted: Record<string, string | undefined>): void {
  for (const key of Object.keys(env)) if (wanted[key] === undefined) delete env[key]
  for (const key of Object.keys(wanted))
    if (wanted[key] !== undefined && env[key] !== wanted[key]) env[key] = wanted[key]
}

/** Returns a function that puts back what the process keeps outside its properties. */
export function recordProcessState(): () => void {
  const { title, debugPort, report } = process
  const [folder, mask] = [cwd(), isMainThread ? umask() : 0]
  const reportSettings = Object.entries(report).filter(([, value]) => typeof value !== 'function')
  return () => {
    process.exitCode = undefined
    for (const stream of [process.stdout, process.stderr]) while (stream.writableCorked) stream.uncork()
    performance.clearMarks()
    performance.clearMeasures()
    performance.clearResourceTimings()
    // A thread can change none of the rest.
    if (!isMainThread) return
    chdir(folder)
    umask(mask)
    if (process.title !== title) process.title = title
    if (process.debugPort !== debugPort) process.debugPort = debugPort
    for (const [key, value] of reportSettings) if (Reflect.get(report, key) !== value) Reflect.set(report, key, value)
  }
}
