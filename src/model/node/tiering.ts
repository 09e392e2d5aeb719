import v8 from 'node:v8'
import { isMainThread } from 'node:worker_threads'

// Taken before a worker's guards wrap it.
const { setFlagsFromString } = v8

/** The flag that says how much a function runs before V8's last compiler takes it, by the major version of V8. */
const THRESHOLDS: Record<string, { flag: string, usual: number, patient: number } | undefined> = {
  11: { flag: '--interrupt-budget', usual: 67_584, patient: 1_000_000 },
  12: { flag: '--invocation-count-for-turbofan', usual: 3000, patient: 45_000 },
  13: { flag: '--invocation-count-for-turbofan', usual: 3000, patient: 45_000 },
}

const threshold = THRESHOLDS[process.versions.v8.split('.')[0]]
const isSetByUser = process.execArgv.some(argument => threshold && argument.replaceAll('_', '-').startsWith(`${threshold.flag}=`))
let isPatient = false

function setPatient(patient: boolean): void {
  if (!threshold || isSetByUser || patient === isPatient) return
  isPatient = patient
  setFlagsFromString(`${threshold.flag}=${patient ? threshold.patient : threshold.usual}`)
}

/**
 * Makes V8 wait longer before it optimises a function. Each test file evaluates its modules anew, which throws away
 * most of what was optimised for the file before. It holds for the whole process, so a library must not call it for its host.
 */
export function optimiseLater(): void {
  setPatient(true)
}

/** V8 accepts cached code only under the flags that it was saved with. */
export function withStartingFlags(work: () => void): void {
  withPatience(false, work)
}

/** For work that runs hot, but only once. A thread leaves the flag alone, since it may live in an embedder's process. */
export function withoutOptimising(work: () => void): void {
  withPatience(isMainThread || isPatient, work)
}

function withPatience(patient: boolean, work: () => void): void {
  const wasPatient = isPatient
  setPatient(patient)
  try {
    work()
  }
  finally {
    setPatient(wasPatient)
  }
}
