import { featureOptions } from './feature-options.js'
import {
  amount,
  anyList,
  boolean,
  callback,
  either,
  isRecord,
  kind,
  listOf,
  matchers,
  number,
  object,
  oneOf,
  pattern,
  patterns,
  text,
  textOrTexts,
  texts,
  wholeNumber,
} from './kinds.js'
import { defaultExclude, defaultInclude, type OptionTable, SWITCH, takes } from './option.js'

export type { Flag, Option } from './option.js'

const named = kind('an object with a label', value => isRecord(value) && typeof value.label === 'string')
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
const tag = kind('a tag', value => isRecord(value) && typeof value.name === 'string')
const trigger = kind(
  'a trigger',
  value => isRecord(value) && value.pattern instanceof RegExp && typeof value.testsToRun === 'function',
)
const reporter = either(
  text,
  object,
  kind('a pair', value => Array.isArray(value) && typeof value[0] === 'string'),
)
const project = either(text, object, callback)
const address = either(boolean, text, number)

const files: OptionTable = {
  root: {
    description: 'The folder that paths and globs start from',
    kind: text,
    defaultNote: 'the working directory',
    flag: takes('<path>', 'r'),
  },
  config: {
    description: 'The config file, or false for none',
    kind: either(oneOf(false), text),
    scope: 'caller',
    flag: takes('<path>', 'c'),
  },
  configLoader: {
    description: 'With native, Node imports the config file as it is',
    kind: oneOf('bundle', 'runner', 'native'),
    scope: 'caller',
    flag: takes('<loader>'),
  },
  mode: {
    description: "Vite's mode, which picks the .env files",
    kind: text,
    defaultNote: '`"test"` or `"benchmark"`',
    scope: 'overridden',
    flag: takes('<name>'),
  },
  embedded: {
    description: 'Leave the exit code, environment, listeners and output of the host process alone',
    kind: boolean,
    default: false,
    scope: 'caller',
  },
  name: { description: "The project's name", kind: either(text, named) },
  dir: {
    description: 'The folder that is searched for test files',
    kind: text,
    defaultNote: 'the root',
    flag: takes('<path>'),
  },
  include: { description: 'Globs of test files', kind: textOrTexts, default: defaultInclude },
  exclude: { description: 'Globs of files that are never tests', kind: textOrTexts, default: defaultExclude },
  cliExclude: {
    description: 'More globs to exclude',
    kind: texts,
    scope: 'caller',
    flag: { name: 'exclude', argument: '<glob>' },
  },
  includeSource: { description: 'Globs of sources that may hold tests behind import.meta.vitest', kind: textOrTexts },
  projects: {
    description: 'Folders, config files, globs and inline configs that each make a project',
    kind: listOf('paths and configs', project),
  },
  workspace: {
    description: 'The earlier name of projects, or the path of a workspace file',
    kind: either(text, anyList),
  },
}

const selection: OptionTable = {
  project: {
    description: 'Run only these projects; * matches anything and a leading ! leaves out',
    kind: textOrTexts,
    scope: 'root',
    flag: takes('<name>'),
  },
  testNamePattern: {
    description: 'Run only the tests whose full name matches',
    kind: either(text, pattern),
    scope: 'inherited',
    flag: takes('<pattern>', 't'),
  },
  tags: { description: 'The tags that tests may use', kind: listOf('objects with a name', tag), default: [] },
  strictTags: {
    description: 'Refuse tags that are not declared',
    kind: boolean,
    default: true,
    scope: 'inherited',
    flag: SWITCH,
  },
  tagsFilter: {
    description: 'Run only the tests whose tags match this expression',
    kind: textOrTexts,
    scope: 'root',
    flag: takes('<expression>'),
  },
  listTags: {
    description: 'Print the declared tags instead of running tests',
    kind: either(boolean, oneOf('json')),
    scope: 'caller',
    flag: takes('[type]'),
  },
  related: { description: 'Run only the test files that import these files', kind: textOrTexts, scope: 'root' },
  changed: {
    description: 'Run only the test files that uncommitted changes reach, or changes since a revision',
    kind: either(boolean, text),
    scope: 'root',
    flag: takes('[since]'),
  },
  shard: {
    description: 'Run one part of the files, such as 1/3',
    kind: text,
    scope: 'root',
    flag: takes('<index/count>'),
  },
  allowOnly: { description: 'Allow .only', kind: boolean, defaultNote: 'off in CI', scope: 'overridden', flag: SWITCH },
  passWithNoTests: {
    description: 'Let a run with no tests succeed',
    kind: boolean,
    defaultNote: 'on with `changed` or `related`',
    scope: 'inherited',
    flag: SWITCH,
  },
}

const world: OptionTable = {
  'globals': {
    description: 'Make test, expect and the rest of the API globals',
    kind: boolean,
    default: false,
    scope: 'overridden',
    flag: SWITCH,
  },
  'environment': {
    description: 'The globals that tests see: node, jsdom, happy-dom, edge-runtime, a package or a path',
    kind: text,
    default: 'node',
    flag: takes('<name>'),
  },
  'dom': { description: 'Short for the environment happy-dom', kind: boolean, flag: SWITCH },
  'environmentOptions': { description: 'Options for each environment, by its name', kind: object },
  'env': { description: 'Variables for process.env and import.meta.env in tests', kind: object, default: {} },
  'alias': { description: 'Aliases that apply only under test', kind: either(object, anyList) },
  'css': { description: 'Which style sheets are processed', kind: either(boolean, object) },
  'css.include': { description: 'Style sheets to process', kind: patterns, default: [] },
  'css.exclude': { description: 'Style sheets to leave empty', kind: patterns },
  'css.modules.classNameStrategy': {
    description: 'How the classes of processed CSS modules are named',
    kind: oneOf('stable', 'scoped', 'non-scoped'),
    default: 'stable',
  },
  'deps.optimizer': { description: 'Bundle packages ahead of the run, for each Vite environment', kind: object },
  'deps.web': { description: 'Which assets that packages import are transformed', kind: object },
  'deps.interopDefault': {
    description: 'Offer the properties of a CommonJS default export as named exports',
    kind: boolean,
    default: true,
  },
  'deps.moduleDirectories': {
    description: 'Names of folders that hold packages',
    kind: texts,
    default: ['node_modules'],
  },
  'server.deps.inline': { description: 'Packages that are treated as sources', kind: either(oneOf(true), matchers) },
  'server.deps.external': { description: "Modules that are left to Node's rules", kind: matchers },
  'server.deps.fallbackCJS': {
    description: 'Look for the CommonJS build of a package whose ES module is invalid',
    kind: boolean,
  },
  'server.debug': { description: 'Write transformed modules to a folder, and read them back', kind: object },
  'setupFiles': { description: 'Modules that run before each test file', kind: textOrTexts, default: [] },
  'globalSetup': {
    description: "Modules that run once in the host before the project's first test",
    kind: textOrTexts,
    default: [],
  },
  'provide': { description: 'Values for inject', kind: object, default: {} },
  'runner': { description: 'The path of a module that exports a runner class', kind: text },
}

const scheduling: OptionTable = {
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
    scope: 'inherited',
    flag: takes('<limit>'),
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
  'sequence.shuffle': { description: 'Shuffle tests', kind: either(boolean, object), scope: 'root', flag: SWITCH },
  'sequence.shuffle.files': { description: 'Shuffle files', kind: boolean, flag: SWITCH },
  'sequence.shuffle.tests': { description: 'Shuffle the tests of each file', kind: boolean, flag: SWITCH },
  'sequence.seed': {
    description: 'Repeat a shuffled order',
    kind: number,
    defaultNote: 'the time',
    scope: 'root',
    flag: takes('<seed>'),
  },
  'sequence.concurrent': { description: 'Make every test concurrent', kind: boolean, scope: 'root', flag: SWITCH },
  'sequence.hooks': {
    description: "The order of a suite's hooks",
    kind: oneOf('stack', 'list', 'parallel'),
    default: 'stack',
    scope: 'root',
    flag: takes('<order>'),
  },
  'sequence.setupFiles': {
    description: 'Whether setup files run one after another or at once',
    kind: oneOf('list', 'parallel'),
    default: 'list',
    scope: 'root',
    flag: takes('<order>'),
  },
}

const machines: OptionTable = {
  durations: {
    description: 'A file of recorded durations, by which shards are cut and files are ordered',
    kind: text,
    scope: 'root',
    flag: takes('<path>'),
  },
  updateDurations: {
    description: 'Write the durations of this run, or of the merged reports, to that file',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  queue: {
    description: 'The URL of a Redis through which agents run the files',
    kind: text,
    secret: true,
    scope: 'root',
    flag: takes('<url>'),
  },
  queueName: {
    description: 'Agents serve only the runs that have the same name',
    kind: text,
    default: 'default',
    scope: 'root',
    flag: takes('<name>'),
  },
  queueTimeout: {
    description: 'Milliseconds that a run goes on without Redis, or without an agent',
    kind: wholeNumber(1000),
    default: 60_000,
    scope: 'root',
    flag: takes('<timeout>'),
  },
  queueAttempts: {
    description: 'How often a file is started before it fails, if its agent dies each time',
    kind: wholeNumber(1),
    default: 3,
    scope: 'root',
    flag: takes('<number>'),
  },
  once: {
    description: 'Make agent leave after one run, or after queueTimeout without any',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
}

const failures: OptionTable = {
  'testTimeout': {
    description: 'Milliseconds that a test may take; 0 means no limit',
    kind: number,
    defaultNote: '`5000`, or `15000` in a browser',
    scope: 'overridden',
    flag: takes('<timeout>'),
  },
  'hookTimeout': {
    description: 'Milliseconds that a hook may take; 0 means no limit',
    kind: number,
    defaultNote: '`10000`, or `30000` in a browser',
    scope: 'overridden',
    flag: takes('<timeout>'),
  },
  'teardownTimeout': {
    description: 'Milliseconds that closing may take before workers are killed',
    kind: amount,
    default: 10_000,
    scope: 'root',
    flag: takes('<timeout>'),
  },
  'retry': {
    description: 'How often a failed test runs again',
    kind: either(amount, object),
    default: 0,
    scope: 'overridden',
    flag: takes('<times>'),
  },
  'retry.count': { description: 'How often a failed test runs again', kind: amount, flag: takes('<times>') },
  'retry.delay': { description: 'Milliseconds between attempts', kind: amount, flag: takes('<ms>') },
  'retry.condition': {
    description: 'Retry only for errors whose message matches',
    kind: either(text, pattern),
    flag: takes('<pattern>'),
  },
  'bail': {
    description: 'Cancel the run after this many failed tests',
    kind: amount,
    scope: 'inherited',
    flag: takes('<number>'),
  },
  'dangerouslyIgnoreUnhandledErrors': {
    description: 'Let a run with unhandled errors succeed',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  'onUnhandledError': {
    description: 'Sees each unhandled error, and drops it by returning false',
    kind: callback,
    scope: 'root',
  },
}

const assertions: OptionTable = {
  'clearMocks': { description: 'Clear the calls of every spy before each test', kind: boolean, default: false },
  'mockReset': { description: 'Reset every spy before each test', kind: boolean, default: false },
  'restoreMocks': { description: 'Undo every vi.spyOn before each test', kind: boolean, default: false },
  'unstubGlobals': { description: 'Undo every vi.stubGlobal before each test', kind: boolean, default: false },
  'unstubEnvs': { description: 'Undo every vi.stubEnv before each test', kind: boolean, default: false },
  'fakeTimers': { description: 'The default options of vi.useFakeTimers', kind: object, open: true },
  'fakeTimers.loopLimit': {
    description: 'How many timers vi.runAllTimers runs before it gives up',
    kind: amount,
    default: 10_000,
  },
  'fakeTimers.shouldClearNativeTimers': {
    description: 'Let the fake clearTimeout clear real timers',
    kind: boolean,
    default: true,
  },
  'expect': { description: 'Settings of expect', kind: object, default: {}, scope: 'overridden' },
  'expect.requireAssertions': { description: 'Fail a test that asserts nothing', kind: boolean, flag: SWITCH },
  'expect.strict': {
    description: 'Fail an assertion that Vitest passes only because it cannot see a difference',
    kind: boolean,
    flag: SWITCH,
  },
  'expect.poll.interval': {
    description: 'Milliseconds between the attempts of expect.poll',
    kind: amount,
    defaultNote: '`50`',
    flag: takes('<interval>'),
  },
  'expect.poll.timeout': {
    description: 'Milliseconds that expect.poll keeps trying',
    kind: amount,
    defaultNote: '`1000`',
    flag: takes('<timeout>'),
  },
  'chaiConfig': { description: 'Settings for Chai', kind: object },
  'diff': {
    description: 'How differences are printed, or the path of a module that exports that',
    kind: either(text, object),
    open: true,
    scope: 'overridden',
    flag: takes('<path>'),
  },
  'diff.aAnnotation': { description: 'The heading of the expected side', kind: text, flag: takes('<annotation>') },
  'diff.aIndicator': { description: 'The mark of expected lines', kind: text, flag: takes('<indicator>') },
  'diff.bAnnotation': { description: 'The heading of the received side', kind: text, flag: takes('<annotation>') },
  'diff.bIndicator': { description: 'The mark of received lines', kind: text, flag: takes('<indicator>') },
  'diff.commonIndicator': {
    description: 'The mark of lines that both sides have',
    kind: text,
    flag: takes('<indicator>'),
  },
  'diff.contextLines': { description: 'How many equal lines surround a change', kind: amount, flag: takes('<lines>') },
  'diff.emptyFirstOrLastLinePlaceholder': {
    description: 'What stands for an empty first or last line',
    kind: text,
    flag: takes('<placeholder>'),
  },
  'diff.expand': { description: 'Print every equal line', kind: boolean, flag: SWITCH },
  'diff.includeChangeCounts': { description: 'Print how many lines differ', kind: boolean, flag: SWITCH },
  'diff.omitAnnotationLines': { description: 'Leave out the headings', kind: boolean, flag: SWITCH },
  'diff.printBasicPrototype': {
    description: 'Print Object and Array before plain values',
    kind: boolean,
    flag: SWITCH,
  },
  'diff.maxDepth': { description: 'How deep values are printed', kind: amount, flag: takes('<depth>') },
  'diff.truncateThreshold': {
    description: 'How many lines of each side are compared; 0 means all',
    kind: amount,
    flag: takes('<lines>'),
  },
  'diff.truncateAnnotation': {
    description: 'What marks a shortened difference',
    kind: text,
    flag: takes('<annotation>'),
  },
  'update': {
    description: 'Which snapshots are written',
    kind: either(boolean, oneOf('all', 'new', 'none')),
    default: false,
    scope: 'root',
    flag: takes('[type]', 'u'),
  },
  'snapshotFormat': { description: 'How values are printed in snapshots', kind: object, scope: 'root' },
  'snapshotSerializers': { description: 'Modules that each export a snapshot serializer', kind: texts, default: [] },
  'snapshotEnvironment': { description: 'The path of a module that exports where snapshots are kept', kind: text },
  'resolveSnapshotPath': { description: 'Gives the snapshot file of a test file', kind: callback, scope: 'root' },
  'expandSnapshotDiff': {
    description: 'Print the whole of a snapshot that differs',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
}

const reporting: OptionTable = {
  reporters: {
    description: 'Reporters, as names, paths, instances or [name, options]',
    kind: either(text, object, listOf('reporters', reporter)),
    defaultNote: 'see [Reporters](reporters.md)',
    scope: 'root',
  },
  reporter: {
    description: 'A reporter to use instead of those in the config',
    kind: textOrTexts,
    scope: 'caller',
    flag: takes('<name>'),
  },
  outputFile: {
    description: 'Where reporters write: one path, or a path for each, as in outputFile.json',
    kind: either(text, object),
    scope: 'root',
    flag: takes('<path>'),
  },
  mergeReports: {
    description: 'Replay the blob reports in a folder instead of running tests',
    kind: either(oneOf(true), text),
    scope: 'root',
    flag: takes('[path]'),
  },
  silent: {
    description: 'Hide the console output of tests, or with passed-only of those that pass',
    kind: oneOf(true, false, 'passed-only'),
    default: false,
    scope: 'root',
    flag: takes('[value]'),
  },
  hideSkippedTests: {
    description: 'Leave skipped tests out of the terminal report',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  slowTestThreshold: {
    description: 'Milliseconds after which a test counts as slow',
    kind: amount,
    default: 300,
    scope: 'inherited',
    flag: takes('<threshold>'),
  },
  includeTaskLocation: {
    description: 'Record the line and column of each test and suite',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  logHeapUsage: {
    description: 'Record the heap size after each test',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  detectAsyncLeaks: {
    description: 'Report asynchronous resources that outlive their file',
    kind: boolean,
    default: false,
    scope: 'inherited',
    flag: SWITCH,
  },
  disableConsoleIntercept: {
    description: 'Let tests write straight to the terminal',
    kind: boolean,
    default: false,
    scope: 'overridden',
    flag: SWITCH,
  },
  printConsoleTrace: {
    description: 'Print where each console call was made',
    kind: boolean,
    scope: 'inherited',
    flag: SWITCH,
  },
  onConsoleLog: {
    description: 'Sees each piece of console output, and hides it by returning false',
    kind: callback,
    scope: 'root',
  },
  onStackTrace: {
    description: 'Sees each frame of an error, and drops it by returning false',
    kind: callback,
    scope: 'inherited',
  },
  attachmentsDir: {
    description: 'The folder that attached files are copied to',
    kind: text,
    default: '.vitest-attachments',
    scope: 'overridden',
    flag: takes('<dir>'),
  },
  color: { description: 'Use colours in the terminal', kind: boolean, scope: 'caller', flag: SWITCH },
  json: {
    description: 'Make list print JSON, or write it to a file',
    kind: either(boolean, text),
    scope: 'caller',
    flag: takes('[path]'),
  },
  filesOnly: { description: 'Make list print files instead of tests', kind: boolean, scope: 'caller', flag: SWITCH },
  staticParse: {
    description: 'Make list read the files instead of evaluating them',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
  staticParseConcurrency: {
    description: 'How many files list reads at once',
    kind: amount,
    scope: 'caller',
    flag: takes('<limit>'),
  },
}

const watching: OptionTable = {
  watch: {
    description: 'Keep running, and rerun the tests that an edit reaches',
    kind: boolean,
    defaultNote:
      'on in a terminal, unless in CI, under a coding agent, embedded, or with `shard`, `queue` or `mergeReports`',
    scope: 'root',
    flag: { short: 'w' },
  },
  run: { description: 'Run once instead of watching', kind: boolean, scope: 'caller', flag: SWITCH },
  standalone: {
    description: 'Start watching without running anything',
    kind: boolean,
    default: false,
    scope: 'root',
    flag: SWITCH,
  },
  clearScreen: {
    description: 'Clear the terminal before a rerun',
    kind: boolean,
    default: true,
    scope: 'root',
    flag: SWITCH,
  },
  forceRerunTriggers: {
    description: 'Globs of files whose change reruns every test',
    kind: textOrTexts,
    default: ['**/package.json/**', '**/{vitest,vite}.config.*/**'],
    scope: 'root',
  },
  watchTriggerPatterns: {
    description: 'Names the tests to rerun for files that no test imports',
    kind: listOf('objects with pattern and testsToRun', trigger),
    scope: 'root',
  },
  cache: {
    description: 'Keep transforms and durations on disk between runs',
    kind: either(boolean, object),
    defaultNote: "on, under Vite's `cacheDir`",
    scope: 'root',
    flag: SWITCH,
  },
  clearCache: {
    description: 'Delete the caches instead of running tests',
    kind: boolean,
    scope: 'caller',
    flag: SWITCH,
  },
  inspect: {
    description: 'Open the Node inspector in the worker',
    kind: address,
    scope: 'root',
    flag: takes('[[host:]port]'),
  },
  inspectBrk: {
    description: 'Open the Node inspector, and pause before each file',
    kind: address,
    scope: 'root',
    flag: takes('[[host:]port]'),
  },
  inspector: {
    description: "The inspector's enabled, host, port and waitForDebugger",
    kind: object,
    scope: 'inherited',
  },
}

/** Every option, in the sections of the manual. */
export const optionSections: Record<string, OptionTable> = {
  'Files and projects': files,
  'Selecting tests': selection,
  'What tests see': world,
  'Pools and order': scheduling,
  'Many machines': machines,
  'Timeouts and failures': failures,
  'Mocks, assertions and snapshots': assertions,
  'Reporting': reporting,
  'Watching and debugging': watching,
  ...featureOptions,
}

/** Every option by its dotted path. A group such as `sequence` has no row of its own, and takes an object. */
export const options: OptionTable = Object.assign({}, ...Object.values(optionSections))
