// What cannot apply on Windows, or under Wine, with the reasons. There, it is a setup file that skips those tests.
import { relative } from 'pathe'
import { beforeEach } from 'vitest'

const isWindows = process.platform === 'win32'

/** By reason: the start of a path in `tests/`, and a piece of a test's name unless all its tests are meant. */
const TESTS = {
  'Wine cannot make links': [
    ['modules/links'],
    ['modules/random-edits'],
    ['modules/stale-packages', 'sees an install, a link or a manifest'],
    ['reporters/ui/server', 'the files of the run and no others'],
    ['system/platform', 'behind links'],
    ['worker/changed-packages', 'sees a new link'],
  ],
  'Windows cannot hold two names that differ only in case': [['system/platform', 'differ only in case']],
  'Windows has no signals': [
    ['cli/main', 'a signal runs global teardown'],
    ['executors/pool/faults', 'a signal fails its test'],
    ['executors/pool/misbehaving-tests', 'SIGINT ends the run'],
    ['worker/end-of-file', 'raises the signal again'],
  ],
  'On Windows, a write to a full pipe blocks the process': [['reporters/output', 'larger than a pipe']],
  "V8's own parser overflows its stack on Windows": [['evaluator/compile-module', 'a chain of 2,000 calls']],
  'No bash for Windows is installed': [['cli/main', 'bash takes the completions']],
  'No git for Windows is installed': [
    ['api/specifications', 'import a related or changed file'],
    ['discovery/changes', '--changed follows'],
    ['discovery/discovery', 'changed follows odd file names'],
    ['discovery/related', 'a deleted file has changed'],
    ['discovery/related', 'inside a submodule'],
  ],
  'No browser for Windows is installed': [['executors/browser/'], ['page/'], ['ui/']],
  'No Redis for Windows is installed': [['executors/queue/']],
  "Node's own fetch cannot connect under Wine 8": [
    ['api/editing', 'a server that it starts'],
    ['worker/environments', 'bytes, blobs and events'],
    ['worker/fetch'],
  ],
}

/** By reason: the names of cases in the tables of `executors/incremental`. */
const CASES = {
  'Wine cannot make links': ['backOverLink', 'linkedFromTemporary', 'readlink', 'realpath', 'relinked', 'throughLink'],
  "Node's own fetch cannot connect under Wine 8": ['fetched'],
}

/** The cases of a table that apply on this platform. */
export function applicable(cases) {
  const excepted = isWindows ? Object.values(CASES).flat() : []
  return Object.fromEntries(Object.entries(cases).filter(([name]) => !excepted.includes(name)))
}

if (isWindows)
  beforeEach(({ task, skip }) => {
    const path = relative(`${import.meta.dirname}/..`, task.file.filepath)
    for (const [reason, places] of Object.entries(TESTS))
      if (places.some(([start, name = '']) => path.startsWith(start) && task.name.includes(name))) skip(reason)
  })
