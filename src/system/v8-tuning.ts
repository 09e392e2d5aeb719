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

const BY_CALLS: Threshold = {
  flag: '--invocation-count-for-turbofan',
  defaults: [3000, 10_000, 16_000],
  patient: 45_000,
}

/** By the major version of V8. */
const THRESHOLDS: Record<string, Threshold | undefined> = {
  11: { flag: '--interrupt-budget', defaults: [67_584], patient: 1_000_000 },
  12: BY_CALLS,
  13: BY_CALLS,
  14: BY_CALLS,
}

/**
 * By how many percent a heap may outgrow what survived its last full collection. V8's own choice, `0`, goes up to 300.
 */
const GROWTH = { flag: '--heap-growing-percent', usual: 0, modest: 100 }

const threshold = THRESHOLDS[process.versions.v8.split('.')[0]]
const userFlags = new Set(process.execArgv.map(argument => argument.replaceAll('_', '-').split('=')[0]))
let isTuned = false
let usual: number | undefined

function setFlag(flag: string, value: number): void {
  if (!userFlags.has(flag)) setFlagsFromString(`${flag}=${value}`)
}

/** A flag cannot be read. But the tag covers every flag, so the value that leaves it as it was is the one that held. */
function findUsual({ flag, defaults }: Threshold): number {
  const tag = cachedDataVersionTag()
  return (
    defaults.find(value => {
      setFlag(flag, value)
      return cachedDataVersionTag() === tag
    }) ?? defaults[0]
  )
}

function setTuned(tuned: boolean): void {
  if (!threshold || tuned === isTuned) return
  isTuned = tuned
  usual ??= findUsual(threshold)
  setFlag(threshold.flag, tuned ? threshold.patient : usual)
  setFlag(GROWTH.flag, tuned ? GROWTH.modest : GROWTH.usual)
}

/**
 * Makes V8 optimise later and collect sooner. Each test file evaluates its modules anew, which turns those of the file
 * before into garbage, with what was optimised for them. It holds for the whole process, so a library must not call it
 * for its host.
 */
export function tuneForManyFiles(): void {
  setTuned(true)
}

/** V8 accepts cached code only under the flags that it was saved with. */
export function withStartingFlags(work: () => void): void {
  withTuning(false, work)
}

/**
 * For work that runs hot, but only once. A thread leaves the flags alone, since it may live in an embedder's process.
 */
export function withoutOptimising(work: () => void): void {
  withTuning(isMainThread || isTuned, work)
}

function withTuning(tuned: boolean, work: () => void): void {
  const wasTuned = isTuned
  setTuned(tuned)
  try {
    work()
  } finally {
    setTuned(wasTuned)
  }
}
