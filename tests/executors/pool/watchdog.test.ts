import { spawn } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { tmpdir } from 'node:os'
import { expect, onTestFinished, test } from 'vitest'
import { describeDeath, Watchdog } from '../../../src/executors/pool/watchdog'
import { Journal } from '../../../src/worker/journal'

const MINUTE = 60_000
const outside = { file: 1, number: 1, patience: 200, outsideFor: 0 }

/** A watchdog of a real process, which runs `code` after a last pulse from outside any test. */
async function watch(code) {
  const child = spawn(process.execPath, ['-e', `require('fs').writeSync(1, 'ready'); ${code}`])
  const watchdog = new Watchdog(`${tmpdir()}/tutti-journal-${randomUUID()}`)
  onTestFinished(() => void (child.kill('SIGKILL'), watchdog.close()))
  await once(child.stdout, 'data')
  watchdog.follow(`/proc/${child.pid}/task/${child.pid}`)
  watchdog.startFile(1)
  const journal = new Journal()
  journal.startFile(watchdog.journalPath)
  journal.write(outside)
  watchdog.look(0)
  return { watchdog, journal }
}

const WAIT = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)'

test('outside tests, a worker that waits in silence gets five minutes', async () => {
  const { watchdog } = await watch(WAIT)
  expect([watchdog.look(MINUTE), watchdog.look(4 * MINUTE)]).toEqual([undefined, undefined])
  expect(describeDeath(watchdog.look(MINUTE), outside)).toMatch(/did not finish in 5 minutes/)
})

test('so does one that makes progress, or waits with a live event loop', async () => {
  const { watchdog } = await watch('while (true);')
  const causes = [1, 3, 5, 6].map(minutes => {
    watchdog.hear({ ...outside, number: 1 + minutes, outsideFor: minutes * MINUTE })
    return watchdog.look(MINUTE)
  })
  expect(causes).toEqual([undefined, undefined, undefined, 'waited for too long'])
})

test.runIf(process.platform === 'linux')('one that computes in silence gets only its patience', async () => {
  const { watchdog } = await watch('while (true);')
  await expect.poll(() => watchdog.look(100), { timeout: 30_000, interval: 100 }).toBe('stopped answering')
})

test('the later of the last message and the last line counts', async () => {
  const { watchdog, journal } = await watch(WAIT)
  const inTest = (number, patience) => ({ ...outside, number, patience, attempt: { taskId: 't', kind: 'test' } })
  const afterSilence = () => watchdog.look(0) ?? watchdog.look(MINUTE)
  journal.write(inTest(2, 3000))
  watchdog.hear(inTest(3, 0))
  expect(afterSilence()).toBe(undefined)
  journal.write(inTest(4, 3000))
  expect(afterSilence()).toBe('stopped answering')
})

test('a journal that is emptied between files goes on from its start', async () => {
  const { watchdog, journal } = await watch(WAIT)
  for (let number = 2; number < 2000; number++) journal.write({ ...outside, number })
  watchdog.startFile(2)
  journal.startFile(watchdog.journalPath)
  journal.write({ ...outside, file: 2 })
  expect(watchdog.recover(0).last).toEqual({ ...outside, file: 2 })
  watchdog.startFile(1)
  expect(watchdog.recover(0).last).toBe(undefined)
})
