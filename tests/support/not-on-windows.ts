// A setup file for Windows. It skips the tests that cannot apply there, or under Wine, each with its reason.
import { relative } from 'pathe'
import { beforeEach } from 'vitest'

/** By reason: the start of a path in `tests/`, and a piece of a test's name unless all its tests are meant. */
const EXCEPTIONS = {
  'Wine cannot make links': [['modules/links'], ['system/platform', 'behind links']],
  'Windows cannot hold two names that differ only in case': [['system/platform', 'differ only in case']],
  'No browser for Windows is installed': [['executors/browser/'], ['page/'], ['ui/']],
  'No Redis for Windows is installed': [['executors/queue/']],
}

beforeEach(({ task, skip }) => {
  const path = relative(`${import.meta.dirname}/..`, task.file.filepath)
  for (const [reason, places] of Object.entries(EXCEPTIONS))
    if (places.some(([start, name = '']) => path.startsWith(start) && task.name.includes(name))) skip(reason)
})
