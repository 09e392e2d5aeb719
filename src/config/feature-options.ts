import {
  amount,
  anyList,
  boolean,
  callback,
  either,
  kind,
  listOf,
  number,
  object,
  oneOf,
  text,
  textOrTexts,
  texts,
} from './kinds.js'
import { defaultBrowserPort, defaultExclude, type Option, type OptionTable, SWITCH, takes } from './option.js'

const METRICS = ['statements', 'branches', 'functions', 'lines']
const TRACE_MODES = oneOf('on', 'off', 'on-first-retry', 'on-all-retries', 'retain-on-failure')

const watermark = kind(
  'two numbers',
  value => listOf('numbers', number).accepts(value) && (value as number[]).length === 2,
  given => given.split(',').map(number.parse),
)
const always = (): boolean => true

function serverOptions(path: string, server: string, scope?: Option['scope']): OptionTable {
  return {
    [path]: {
      description: `Where ${server} listens`,
      kind: either(boolean, amount, object),
      open: true,
      scope,
      flag: takes('[port]'),
    },
    [`${path}.port`]: { description: 'The port to try first', kind: amount, flag: takes('<port>') },
    [`${path}.host`]: {
      description: 'The address to listen on',
      kind: either(boolean, text),
      defaultNote: 'loopback',
      flag: takes('[host]'),
    },
    [`${path}.strictPort`]: { description: 'Fail instead of trying the next port', kind: boolean, flag: SWITCH },
    [`${path}.allowExec`]: {
      description: 'Let clients run tests',
      kind: boolean,
      defaultNote: 'on for loopback',
      flag: SWITCH,
    },
    [`${path}.allowWrite`]: {
      description: 'Let clients change files',
      kind: boolean,
      defaultNote: 'on for loopback',
      flag: SWITCH,
    },
  }
}

const coverage: OptionTable = {
  'coverage': { description: 'Collect coverage', kind: either(boolean, object), scope: 'root', flag: SWITCH },
  'coverage.enabled': { description: 'Collect coverage', kind: boolean, default: false, flag: SWITCH },
  'coverage.provider': {
    description: 'What does the counting',
    kind: oneOf('v8', 'istanbul', 'custom'),
    default: 'v8',
    flag: takes('<name>'),
  },
  'coverage.customProviderModule': {
    description: 'The module that exports a custom provider',
    kind: text,
    flag: takes('<path>'),
  },
  'coverage.include': {
    description: 'Globs of the files to report, whether tests load them or not',
    kind: textOrTexts,
    defaultNote: 'the loaded files',
    flag: takes('<pattern>'),
  },
  'coverage.exclude': {
    description: 'Globs of files to leave out',
    kind: textOrTexts,
    default: [],
    flag: takes('<pattern>'),
  },
  'coverage.changed': {
    description: 'Report only the files with uncommitted changes, or changes since a revision',
    kind: either(boolean, text),
    defaultNote: 'that of `changed`',
    flag: takes('[since]'),
  },
  'coverage.allowExternal': {
    description: 'Also report files outside the root',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.excludeAfterRemap': {
    description: 'Apply exclude again to the sources that source maps lead to',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.ignoreClassMethods': {
    description: 'Names of methods that are not counted',
    kind: texts,
    default: [],
    flag: takes('<name>'),
  },
  'coverage.instrumenter': { description: 'Replaces the instrumenter of the istanbul provider', kind: callback },
  'coverage.reporter': {
    description: 'The report formats',
    kind: either(text, listOf('formats', either(text, anyList))),
    default: ['text', 'html', 'clover', 'json'],
    flag: takes('<name>'),
  },
  'coverage.reportsDirectory': {
    description: 'The folder of the reports',
    kind: text,
    default: './coverage',
    flag: takes('<path>'),
  },
  'coverage.htmlDir': {
    description: 'The folder of the HTML report that the results page shows',
    kind: text,
    defaultNote: 'that of the html format',
    flag: takes('<path>'),
  },
  'coverage.clean': {
    description: 'Empty the folder before the first run',
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
  'coverage.cleanOnRerun': {
    description: 'Start from nothing on each rerun',
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
  'coverage.reportOnFailure': {
    description: 'Write reports even when tests fail',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.skipFull': {
    description: 'Leave fully covered files out of the reports',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'coverage.processingConcurrency': {
    description: 'How many files are converted at once',
    kind: amount,
    default: 20,
    flag: takes('<number>'),
  },
  'coverage.thresholds': {
    description: 'The coverage below which the run fails; other keys are globs with thresholds of their own',
    kind: object,
    open: true,
  },
  'coverage.thresholds.100': { description: 'Ask for full coverage', kind: boolean, flag: SWITCH },
  'coverage.thresholds.perFile': { description: 'Judge each file instead of their sum', kind: boolean, flag: SWITCH },
  'coverage.thresholds.autoUpdate': {
    description: 'Raise the thresholds in the config file to what was reached',
    kind: either(boolean, callback),
    flag: takes('[boolean]'),
  },
  ...Object.fromEntries(
    METRICS.map(metric => [
      `coverage.thresholds.${metric}`,
      {
        description: `The least percentage of ${metric}, or as a negative number the most that may be uncovered`,
        kind: number,
        flag: takes('<number>'),
      },
    ]),
  ),
  ...Object.fromEntries(
    METRICS.map(metric => [
      `coverage.watermarks.${metric}`,
      {
        description: `The percentages of ${metric} where reports turn yellow and green`,
        kind: watermark,
        default: [50, 80],
        flag: takes('<low,high>'),
      },
    ]),
  ),
}

const browser: OptionTable = {
  'browser': {
    description: 'Run tests in a browser, or only in the one with this name',
    kind: either(boolean, text, object),
    flag: takes('[name]'),
  },
  'browser.enabled': {
    description: "Run the project's files in a browser",
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'browser.name': { description: 'The one browser to run in', kind: text, flag: takes('<name>') },
  'browser.instances': { description: 'The browsers to run in; each makes a project', kind: listOf('objects', object) },
  'browser.provider': { description: 'What drives the browser', kind: either(text, object) },
  'browser.providerOptions': { description: 'Options for a provider that is given by name', kind: object },
  'browser.headless': {
    description: "Hide the browser's window",
    kind: boolean,
    defaultNote: 'on in CI',
    flag: SWITCH,
  },
  ...serverOptions('browser.api', `the browser's server, by default on port ${defaultBrowserPort},`),
  'browser.isolate': {
    description: 'Give each file a new frame',
    kind: boolean,
    defaultNote: 'that of `isolate`',
    flag: SWITCH,
  },
  'browser.fileParallelism': {
    description: 'Run files in several pages at once',
    kind: boolean,
    defaultNote: 'that of `fileParallelism`',
    flag: SWITCH,
  },
  'browser.ui': {
    description: "Show the results beside the test's frame",
    kind: boolean,
    defaultNote: 'on unless headless',
    flag: SWITCH,
  },
  'browser.detailsPanelPosition': {
    description: 'Where the results are shown',
    kind: oneOf('right', 'bottom'),
    default: 'right',
    flag: takes('<position>'),
  },
  'browser.viewport.width': { description: "The width of the test's frame", kind: amount, default: 414 },
  'browser.viewport.height': { description: "The height of the test's frame", kind: amount, default: 896 },
  'browser.locators.testIdAttribute': {
    description: 'The attribute that getByTestId reads',
    kind: text,
    default: 'data-testid',
  },
  'browser.locators.exact': {
    description: 'Make locators match text exactly',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'browser.trace': {
    description: 'When Playwright traces are recorded and kept',
    kind: either(TRACE_MODES, object),
    default: 'off',
    flag: takes('<mode>'),
  },
  'browser.screenshotDirectory': { description: 'The folder of screenshots', kind: text },
  'browser.screenshotFailures': {
    description: 'Take a screenshot when a test fails',
    kind: boolean,
    defaultNote: 'on without `browser.ui`',
  },
  'browser.testerHtmlPath': { description: 'The HTML page that tests run in', kind: text },
  'browser.orchestratorScripts': {
    description: 'Scripts for the page that holds the frames',
    kind: listOf('objects', object),
  },
  'browser.commands': { description: 'Functions that tests can call in the host, by name', kind: object, default: {} },
  'browser.connectTimeout': {
    description: 'Milliseconds that a page may take to connect',
    kind: amount,
    default: 60_000,
    flag: takes('<timeout>'),
  },
  'browser.expect': { description: 'The defaults of browser matchers', kind: object },
  'browser.trackUnhandledErrors': {
    description: "Report the page's uncaught errors",
    kind: boolean,
    default: true,
    flag: SWITCH,
  },
}

const typecheck: OptionTable = {
  'typecheck': {
    description: 'Check types as well as running tests',
    kind: either(boolean, object),
    scope: 'overridden',
    flag: SWITCH,
  },
  'typecheck.enabled': {
    description: 'Check types as well as running tests',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'typecheck.only': { description: 'Check types and run no tests', kind: boolean, flag: SWITCH },
  'typecheck.checker': {
    description: 'The command that checks: tsc, vue-tsc or a path',
    kind: text,
    default: 'tsc',
    flag: takes('<name>'),
  },
  'typecheck.include': {
    description: 'Globs of type test files',
    kind: textOrTexts,
    default: ['**/*.{test,spec}-d.?(c|m)[jt]s?(x)'],
  },
  'typecheck.exclude': {
    description: 'Globs of files that are never type tests',
    kind: textOrTexts,
    default: defaultExclude,
  },
  'typecheck.allowJs': { description: 'Also check JavaScript files', kind: boolean, flag: SWITCH },
  'typecheck.ignoreSourceErrors': { description: 'Let errors outside test files pass', kind: boolean, flag: SWITCH },
  'typecheck.tsconfig': { description: 'The path of the tsconfig file', kind: text, flag: takes('<path>') },
  'typecheck.spawnTimeout': {
    description: 'Milliseconds that the checker may take to start',
    kind: amount,
    defaultNote: '`10000`',
    flag: takes('<time>'),
  },
}

const benchmark: OptionTable = {
  'benchmark.include': {
    description: 'Globs of benchmark files',
    kind: textOrTexts,
    default: ['**/*.{bench,benchmark}.?(c|m)[jt]s?(x)'],
  },
  'benchmark.exclude': {
    description: 'Globs of files that are never benchmarks',
    kind: textOrTexts,
    default: defaultExclude,
  },
  'benchmark.includeSource': {
    description: 'Globs of sources that may hold benchmarks behind import.meta.vitest',
    kind: textOrTexts,
    default: [],
  },
  'benchmark.reporters': {
    description: 'Reporters of benchmarks',
    kind: either(text, object, anyList),
    default: ['default'],
  },
  'benchmark.outputFile': { description: 'Where those reporters write', kind: either(text, object) },
  'benchmark.compare': { description: 'A file of earlier results to compare with', kind: text },
  'benchmark.outputJson': { description: 'The file that results are written to', kind: text },
  'benchmark.includeSamples': { description: 'Keep every sample in the results', kind: boolean, default: false },
  'compare': {
    description: 'A file of earlier benchmark results to compare with',
    kind: text,
    scope: 'caller',
    flag: takes('<path>'),
  },
  'outputJson': {
    description: 'The file that benchmark results are written to',
    kind: text,
    scope: 'caller',
    flag: takes('<path>'),
  },
}

const page: OptionTable = {
  ui: { description: 'Serve the results page', kind: boolean, default: false, scope: 'root', flag: SWITCH },
  open: {
    description: 'Open the results page in a browser',
    kind: boolean,
    defaultNote: 'on in watch mode, unless in CI or embedded',
    scope: 'root',
    flag: SWITCH,
  },
  uiBase: { description: 'The path of the results page', kind: text, default: '/__vitest__/', scope: 'root' },
  ...serverOptions('api', 'the server of the page and its API', 'root'),
}

const experimental: OptionTable = {
  'experimental.importDurations': {
    description: 'How the time that imports take is reported',
    kind: object,
    scope: 'inherited',
  },
  'experimental.importDurations.print': {
    description: 'Print the slowest imports, or only when one passes the warning threshold',
    kind: oneOf(true, false, 'on-warn'),
    default: false,
    flag: takes('[when]'),
  },
  'experimental.importDurations.limit': {
    description: 'How many imports a file reports',
    kind: amount,
    default: Infinity,
    flag: takes('<number>'),
  },
  'experimental.importDurations.failOnDanger': {
    description: 'Fail the run when an import passes the danger threshold',
    kind: boolean,
    default: false,
    flag: SWITCH,
  },
  'experimental.importDurations.thresholds.warn': {
    description: 'Milliseconds after which an import is slow',
    kind: amount,
    default: 100,
    flag: takes('<ms>'),
  },
  'experimental.importDurations.thresholds.danger': {
    description: 'Milliseconds after which an import is too slow',
    kind: amount,
    default: 500,
    flag: takes('<ms>'),
  },
  'experimental.preParse': {
    description: 'Read the files first, and evaluate only those with a test that the filters select',
    kind: boolean,
    scope: 'root',
    flag: SWITCH,
  },
  'experimental.vcsProvider': {
    description: 'What changed asks instead of Git, or the path of a module that exports it',
    kind: either(text, object),
    scope: 'root',
    flag: takes('<path>'),
  },
  'experimental.fsModuleCache': {
    description: 'Keep transforms on disk, as Tutti does unless cache is off; false is not implemented',
    kind: boolean,
    unsupported: value => value === false,
    flag: SWITCH,
  },
  'experimental.fsModuleCachePath': {
    description: "Not implemented: Vite's cacheDir holds every cache",
    kind: text,
    unsupported: always,
  },
  'experimental.viteModuleRunner': {
    description: 'Pass sources through Vite; false is not implemented',
    kind: boolean,
    unsupported: value => value === false,
    flag: SWITCH,
  },
  'experimental.nodeLoader': { description: 'Not implemented', kind: boolean, unsupported: always, flag: SWITCH },
  'experimental.openTelemetry': {
    description: 'Not implemented',
    kind: object,
    unsupported: value => Boolean((value as { enabled?: boolean }).enabled),
  },
}

/** The sections of the option table that belong to one feature each. */
export const featureOptions: Record<string, OptionTable> = {
  'Coverage': coverage,
  'Browser': browser,
  'Type tests': typecheck,
  'Benchmarks': benchmark,
  'The results page and API server': page,
  'Experimental': experimental,
}
