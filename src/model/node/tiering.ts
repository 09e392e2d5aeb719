import v8 from 'node:v8'
import { isMainThread } from 'node:worker_threads'

// Taken before a worker's guards wrap it.
const { cachedDataVersionTag, setFlagsFromString } = v8

/** The flag that says how much a function runs before V8's last compiler takes it. */
interface Threshold {
  flag: string
  /** Which one holds depends on whether Node turns V8's middle compiler on. */
  defaults: number[]
  patient: number
}

const BY_CALLS: Threshold = { flag: '--invocation-count-for-turbofan', defaults: [3000, 10_000], patient: 45_000 }

/** By the major version of V8. */
const THRESHOLDS: Record<string, Threshold | undefined> = {
  11: { flag: '--interrupt-budget', defaults: [67_584], patient: 1_000_000 },
  12: BY_CALLS,
  13: BY_CALLS,
}

const threshold = THRESHOLDS[process.versions.v8.split('.')[0]]
const isSetByUser = process.execArgv.some(argument => threshold && argument.replaceAll('_', '-').startsWith(`${threshold.flag}=`))
let isPatient = false
let usual: number | undefined

/** A flag cannot be read. But the tag covers every flag, so the value that leaves it as it was is the one that held. */
function findUsual({ flag, defaults }: Threshold): number {
  const tag = cachedDataVersionTag()
  return defaults.find((value) => {
    setFlagsFromString(`${flag}=${value}`)
    return cachedDataVersionTag() === tag
  }) ?? defaults[0]
}

function setPatient(patient: boolean): void {
  if (!threshold || isSetByUser || patient === isPatient) return
  isPatient = patient
  usual ??= findUsual(threshold)
  setFlagsFromString(`${threshold.flag}=${patient ? threshold.patient : usual}`)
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
