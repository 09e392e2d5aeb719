import { amount, boolean, either, kind, object, text, texts } from '../kinds.js'
import { type OptionTable, SWITCH, takes } from '../option.js'

const share = kind('a number from 0 to 1', value => typeof value === 'number' && value >= 0 && value <= 1, amount.parse)

export const incremental: OptionTable = {
  'incremental': {
    description: 'Replay the files that passed, while nothing that they used has changed',
    kind: either(boolean, object),
    scope: 'root',
    flag: SWITCH,
  },
  'incremental.enabled': { description: 'The same as incremental: true', kind: boolean, default: false, flag: SWITCH },
  'incremental.dir': {
    description: 'The folder of the records, which checkouts and machines can share',
    kind: text,
    defaultNote: "in Vite's `cacheDir`",
    flag: takes('<path>'),
  },
  'incremental.maxSize': {
    description: 'Megabytes of records past which the oldest are removed',
    kind: amount,
    default: 500,
    flag: takes('<megabytes>'),
  },
  'incremental.verify': {
    description: 'The share of the replayable files that run anyway, and must match their records',
    kind: share,
    default: 0,
    flag: takes('<share>'),
  },
  'incremental.inputs': {
    description: 'Globs of further files that every test file depends on',
    kind: texts,
    default: [],
    flag: takes('<glob>'),
  },
  'incremental.exclude': {
    description: 'Globs of test files that always run',
    kind: texts,
    default: [],
    flag: takes('<glob>'),
  },
  'sinceLastRun': {
    description: 'Run only the test files that failed in their last run, or whose inputs have changed since',
    kind: boolean,
    scope: 'root',
    flag: SWITCH,
  },
}
