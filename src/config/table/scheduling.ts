import {
  amount,
  boolean,
  callback,
  either,
  isRecord,
  kind,
  listOf,
  number,
  object,
  oneOf,
  text,
  texts,
} from '../kinds.js'
import { type Option, type OptionTable, SWITCH, takes } from '../option.js'

const poolObject = kind(
  'an object with createPoolWorker',
  value => isRecord(value) && typeof value.createPoolWorker === 'function',
)
const workerCount = kind(
  'a positive number or a percentage',
  value => /^\d+(\.\d+)?%?$/.test(String(value)) && Number.parseFloat(String(value)) > 0,
  amount.parse,
)
const globAndPool = kind('a pair', value => texts.accepts(value) && (value as string[]).length === 2)

const sequenceScope: Option['scopeIn'] = dialect => (dialect.projectsOwnSequence ? 'overridden' : 'root')

export const scheduling: OptionTable = {
  'pool': {
    description: 'What runs the files: forks, threads, vmForks, vmThreads or a pool of your own',
    kind: either(text, poolObject),
    default: 'forks',
    scope: 'overridden',
    flag: takes('<pool>'),
  },
  'poolMatchGlobs': {
    description: 'Pairs of a glob and the pool for the files that match it',
    kind: listOf('[glob, pool] pairs', globAndPool),
  },
  'poolOptions': { description: 'Settings for each pool, by its name', kind: object },
  'isolate': {
    description: 'Give each file a clean world; with fresh, a new worker too',
    kind: oneOf(true, false, 'fresh'),
    default: true,
    scope: 'overridden',
    flag: takes('[mode]'),
  },
  'maxWorkers': {
    description: 'How many files run at once, as a number or a percentage of the processors',
    kind: workerCount,
    defaultNote: 'all processors but one, or half in watch mode',
    scope: 'inherited',
    flag: takes('<workers>'),
  },
  'fileParallelism': {
    description: 'Run several files at once',
    kind: boolean,
    default: true,
    scope: 'inherited',
    flag: SWITCH,
  },
  'execArgv': {
    description: 'Arguments for Node in each worker',
    kind: texts,
    default: [],
    scope: 'overridden',
    flag: takes('<option>'),
  },
  'vmMemoryLimit': {
    description: 'The heap size at which a worker is replaced',
    kind: either(amount, text),
    defaultNote: "1 GB, or half of Node's limit if that is less",
    scope: 'inherited',
    flag: takes('<limit>'),
  },
  'statelessAddons': {
    description: 'The packages of further native addons that keep nothing between files, and so retire no worker',
    kind: texts,
    scope: 'inherited',
  },
  'maxConcurrency': {
    description: 'How many concurrent tests of a file run at once',
    kind: amount,
    default: 5,
    scope: 'inherited',
    flag: takes('<number>'),
  },
  'sequence.sequencer': {
    description: 'A class that shards and sorts files',
    kind: callback,
    defaultNote: '`BaseSequencer`',
    scope: 'root',
  },
  'sequence.groupOrder': {
    description: 'Projects with a lower number finish before those with a higher one start',
    kind: number,
    default: 0,
  },
  'sequence.shuffle': {
    description: 'Shuffle tests',
    kind: either(boolean, object),
    scope: 'root',
    scopeIn: sequenceScope,
    flag: SWITCH,
  },
  'sequence.shuffle.files': { description: 'Shuffle files', kind: boolean, flag: SWITCH },
  'sequence.shuffle.tests': { description: 'Shuffle the tests of each file', kind: boolean, flag: SWITCH },
  'sequence.asGiven': {
    description: 'Start files in the order of the filters that name them',
    kind: boolean,
    scope: 'root',
    flag: SWITCH,
  },
  'sequence.seed': {
    description: 'Repeat a shuffled order',
    kind: number,
    defaultNote: 'the time',
    scope: 'root',
    flag: takes('<seed>'),
  },
  'sequence.concurrent': {
    description: 'Make every test concurrent',
    kind: boolean,
    scope: 'root',
    scopeIn: sequenceScope,
    flag: SWITCH,
  },
  'sequence.hooks': {
    description: "The order of a suite's hooks",
    kind: oneOf('stack', 'list', 'parallel'),
    default: 'stack',
    scope: 'root',
    scopeIn: sequenceScope,
    flag: takes('<order>'),
  },
  'sequence.setupFiles': {
    description: 'Whether setup files run one after another or at once',
    kind: oneOf('list', 'parallel'),
    default: 'list',
    scope: 'root',
    scopeIn: sequenceScope,
    flag: takes('<order>'),
  },
}
